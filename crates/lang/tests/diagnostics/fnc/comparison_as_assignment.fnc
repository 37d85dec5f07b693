count == 0;
echo count;
