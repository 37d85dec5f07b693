// A chain of tests gives the same as a table: at both its ends, just past them, and where the index would wrap.
function coin(kind) {
  if (kind == 1) return 1;
  if (kind == 2) return 5;
  if (kind == 4) return 25;
  return 50;
}
function grade(mark) {
  if (mark < -1) return -7;
  if (mark <= 1) return 3;
  if (3 > mark) return 4;
  if (mark != 5) return 9;
  return 8;
}

input line;
var most = +line;
for (i = -3 to 7) echo coin(i) + "," + grade(i) + ";";
echo "\n";
for (i = -3 to 4) echo coin(most + i) + "," + grade(most + i) + ";";
echo "\n";

// in: 9223372036854775807
// out: 50,-7;50,-7;50,3;50,3;1,3;5,4;50,9;25,9;50,8;50,9;50,9;
// out: 50,9;50,9;50,9;50,9;50,-7;50,-7;50,-7;50,-7;
