count = 3;
if (count) echo "some";
echo 1 < count < 5;
echo "total: " + count - 1;
unit = "cm";
echo unit * 2;
