n = 17;
if (n % 2 == 1) echo "odd";
