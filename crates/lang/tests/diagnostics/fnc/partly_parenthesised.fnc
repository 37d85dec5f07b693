a = 1;
if (a > 0) && (a < 9) {
  echo a;
}
