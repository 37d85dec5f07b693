// Counts that do not fit in a signed integer, or in 64 bits at all.
function total(from, to) {
  var sum = 0;
  for (i = from to to) sum = sum + i * i + 1;
  return sum;
}

input line;
var most = +line;
var least = most + 1;
echo total(0, most) + "\n";
echo total(least, -2) + "\n";
echo total(least + 2, most) + "\n";
echo total(least, most) + "\n";
var sum = 0;
for (i = most to least step -11) sum = sum + i;
echo sum + "\n";

// in: 9223372036854775807
// skip: interp O0 O1
// out: 4611686018427387904
// out: 4611686018427387902
// out: 9223372036854775805
// out: -9223372036854775808
// out: 2515465100960393403
