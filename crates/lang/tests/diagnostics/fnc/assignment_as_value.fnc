function less(n) return n - 1;
b = 3;
a = b = 2;
while ((b = less(b)) != 0) echo b;
echo less(n = a);
