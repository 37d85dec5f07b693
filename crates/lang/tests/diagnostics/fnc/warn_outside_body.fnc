for (i = 1 to 2)
  echo "a";
  echo "b";
echo "c";
