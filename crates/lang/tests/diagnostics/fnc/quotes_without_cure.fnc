name = "Ada";
echo `Hi ${name}`;
echo "Bye, + name;
