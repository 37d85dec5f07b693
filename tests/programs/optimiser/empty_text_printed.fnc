// Printing an empty string is removed, and nothing of it may stay behind in a function that is not inlined.
function f(n) { echo ""; return n*n*n + n*5 + n/3; }
echo f(1);
echo f(2);
echo "\n";

// out: 618
