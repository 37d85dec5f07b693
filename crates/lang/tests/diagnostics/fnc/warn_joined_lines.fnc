input a;
input b;
echo (a + b) / 2;
