// `for` includes its end, reads its head once, and never wraps.
function walk(first, last, stride) {
  var seen = "";
  for (i = first to last step stride) seen = seen + "[" + i + "]";
  echo seen + "\n";
}
top = 9223372036854775807;
bottom = -top - 1;

walk(1, 7, 3); // out: [1][4][7]
walk(1, 6, 3); // out: [1][4]
walk(2, -2, -3); // out: [2][-1]
walk(2, 1, 1); // out:
walk(1, 2, -1); // out:
walk(top - 2, top, 2); // out: [9223372036854775805][9223372036854775807]
walk(top, bottom, bottom); // out: [9223372036854775807][-1]
walk(bottom, top, top); // out: [-9223372036854775808][-1][9223372036854775806]

passes = 0;
for (i = top - 1 to top) passes = passes + 1;
for (i = bottom + 1 to bottom step -1) passes = passes + 10;
echo passes + "\n"; // out: 22

i = 2;
for (i = i to i * 2) {
  echo i;
  i = "ignored";
}
echo " " + i + "\n"; // out: 234 2

function first_divisor(n) {
  var d = 2;
  while true {
    if (n / d * d == n) return "by " + d;
    d = d + 1;
  }
}
while i < 5 i = i + 1;
echo first_divisor(i * 7) + "\n"; // out: by 5

walk(5, 1, 0);
// fails: 4:26: step is zero
