input n;
if (n < 0) {
  echo "negative";
} elif (n == 0) {
  echo "zero";
} else {
  echo "positive";
}
