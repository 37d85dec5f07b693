var total = 0;
for (i = 1 to 2) {
  input n;
  total = total + n;
}
echo total / 2;
