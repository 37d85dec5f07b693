double half = 7;
echo half / 2;
