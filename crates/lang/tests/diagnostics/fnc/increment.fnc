n = 0;
while (n < 3) {
  n++;
}
n += 2;
echo n;
