// A division that cannot change stays behind the test, the empty range and the output that come before it.
input line;
var zero = +line;
var sum = 0;
for (i = 1 to zero) sum = sum + 7 / zero;
for (i = 1 to 5) if (zero != 0) sum = sum + 7 / zero;
for (i = 1 to 5) if (i > 5 + zero) sum = sum + 7 / zero;
echo sum + "\n";
for (i = 1 to 5) {
  echo i + "\n";
  sum = sum + 7 / zero;
}

// in: 0
// out: 0
// out: 1
// fails: 11:17: division by zero
