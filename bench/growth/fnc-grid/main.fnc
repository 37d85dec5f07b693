// The paths from one corner of a grid to the other, modulo a prime.
var prime = 1000000007;

function reduce(n) return n - n / prime * prime;

function paths(rows, columns) {
  if (rows == 0 || columns == 0) return 1;
  return reduce(paths(rows, columns - 1) + paths(rows - 1, columns));
}

input height;
input width;
echo paths(+height, +width) + "\n";
