function twice(n) {
  2 * n;
}
(twice(1) > 2) echo "big";
"done";
