echo "What is your name? ;
input name;
echo "Hello, " + name + "\n";
