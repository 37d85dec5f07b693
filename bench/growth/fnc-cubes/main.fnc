function cube(x) return x * x * x;

input line;
var sum = 0;
for (i = 1 to line) sum = cube(i) - 2 * i + sum;
echo sum + "\n";
