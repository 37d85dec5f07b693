input a;
if (a == "x" || a == "y" && a != "z") echo a;
