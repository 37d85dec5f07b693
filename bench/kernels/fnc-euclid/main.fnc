// Sums Euler's totient up to n by trying every pair, and counts Euclid's steps in a global.
var steps = 0;

function remainder(a, b) return a - a / b * b;

function gcd(a, b) {
  while (b != 0) {
    var rest = remainder(a, b);
    a = b;
    b = rest;
    steps = steps + 1;
  }
  return a;
}

function totient(n) {
  var count = 0;
  for (k = 1 to n) if (gcd(n, k) == 1) count = count + 1;
  return count;
}

input line;
var sum = 0;
for (n = 1 to line) sum = sum + totient(n);
echo sum + " " + steps + "\n";
