input n;
if (n =< 2) echo "low";
if (n => 2) echo "high";
if (n =! 2) echo "!";
