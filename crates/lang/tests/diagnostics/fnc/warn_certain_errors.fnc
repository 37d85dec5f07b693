var sum;
parts = 0;
echo 10 / parts;
for (i = 1 to 5 step parts) echo i;
echo sum;
