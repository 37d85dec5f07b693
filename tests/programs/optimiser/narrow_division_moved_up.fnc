// A division that a test makes unsigned can be moved above that test. A signed one must not then take its result.
function mixed(x) {
  var sum = 0;
  for (i = 1 to x * x) {
    if (x > 0) echo x / 7 + " ";
    sum = sum * sum + (x - x / 7 * 7);
    if (i == 3) return sum;
  }
}

function swapped(x) {
  var sum = 0;
  for (i = 1 to x * x) {
    if (x > 0) echo (x - x / 7 * 7) + " ";
    sum = sum * sum + x / 7;
    if (i == 3) return sum;
  }
}

for (round = 1 to 2) {
  input line;
  echo mixed(+line) + "\n";
  echo swapped(+line) + "\n";
}

// in: -38
// in: 38
// out: 33
// out: 395
// out: 5 5 5 147
// out: 3 3 3 905
