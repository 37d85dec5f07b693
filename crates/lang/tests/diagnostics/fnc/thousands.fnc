function half(n) return n / 2;
echo half(1,000);
echo 2,000;
