input n;
if (n < 0) {
  sign = "-";
} else {
  sign = "+";
}
echo sign;
