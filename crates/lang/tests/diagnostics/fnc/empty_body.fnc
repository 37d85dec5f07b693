function more() { input line; return line != ""; }
while (more());
echo "done";
