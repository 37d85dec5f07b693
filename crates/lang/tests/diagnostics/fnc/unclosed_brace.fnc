function countdown(n) {
  while (n > 0) {
    echo n;
    n = n - 1;

  echo "go";
}

countdown(3);
