echo “Hello”;
echo "again”;
