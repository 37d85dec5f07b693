n = 7;
echo n // 2;
