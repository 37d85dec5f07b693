// Values whose type only the run can tell.
function pick(n) {
  if (n == 0) return 12;
  if (n == 1) return "12";
  if (n == 2) return "3";
  return true;
}

for (a = 0 to 3) {
  for (b = 0 to 3) if (pick(a) == pick(b)) echo "="; else echo ".";
  echo " ";
}
echo "\n"; // out-raw: "==.. ==.. ..=. ...= \n"

for (a = 0 to 2) for (b = 0 to 2) echo pick(a) + pick(b) + ",";
echo "\n"; // out: 24,1212,123,1212,1212,123,312,312,33,
for (a = 0 to 2) for (b = 0 to 2) if (pick(a) < pick(b)) echo a + "<" + b + ";";
echo "\n"; // out: 1<2;2<0;
for (a = pick(2) to pick(1) step pick(2)) echo -a * pick(1) / pick(0);
echo "\n"; // out: -3-6-9-12
echo pick(3) + pick(2) + !pick(3) + "\n"; // out: true3false

// A type takes several passes to travel along these assignments.
first = 1;
second = 2;
third = 3;
for (pass = 1 to 4) {
  echo first + 1 + " ";
  first = second;
  second = third;
  third = "s";
}
echo "\n"; // out-raw: "2 3 4 s1 \n"

echo pick(0) + pick(3);
// fails: 35:14: but got an integer and a boolean
