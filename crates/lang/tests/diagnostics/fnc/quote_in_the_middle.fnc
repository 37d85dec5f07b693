input name;
echo "Hello, + name + "!\n";
echo "Bye\n";
