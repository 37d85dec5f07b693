input age;
if age > 17:
  echo "adult";
  echo "!";
echo ".";
