// Recursion in which one call keeps the count and the other lowers it, entered above, at and below its last rows.
function partitions(n, largest) {
  if (n == 0) return 1;
  if (n < 0 || largest <= 0) return 0;
  return partitions(n - largest, largest) + partitions(n, largest - 1);
}

function visit(n, row) {
  if (n < 1 || row < 0) return;
  visit(n, row - 2);
  echo n + ":" + row + " ";
  visit(n - 1, row);
}

input line;
for (largest = -1 to 4) echo partitions(+line, largest) + " ";
echo partitions(line * 3, line * 3) + "\n";
for (row = 0 to line - 6) {
  visit(2, row);
  echo "/\n";
}

// in: 10
// out: 0 0 1 6 14 23 5604
// out: 2:0 1:0 /
// out: 2:1 1:1 /
// out: 2:0 1:0 2:2 1:0 1:2 /
// out: 2:1 1:1 2:3 1:1 1:3 /
// out: 2:0 1:0 2:2 1:0 1:2 2:4 1:0 1:2 1:4 /
