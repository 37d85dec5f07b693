input n;
if (n > 0)
  echo "positive";
  echo "\n";
else
  echo "not positive";
