n = 10;
n -= 2 + 3;
echo n;
