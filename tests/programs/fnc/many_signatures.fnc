// A function called in more ways than it gets copies for.
function glue(a, b, c) {
  if (c == true) return a + b;
  return "" + a + b + c;
}
echo glue(1, 2, 3) + " " + glue(1, 2, "c") + " " + glue(1, "b", 3) + " " + glue("a", 2, 3) + "\n";
// out: 123 12c 1b3 a23
echo glue("a", "b", 3) + " " + glue("a", 2, "c") + " " + glue(1, "b", "c") + " " + glue(true, 2, false) + "\n";
// out: ab3 a2c 1bc true2false
echo glue(1, 2, true) * 2 + " " + glue("a", false, true) + " " + glue(1, "2", true) * 2 + "\n";
// out: 6 afalse 24

// Each call changes the type of the argument.
function rotate(value, turns) {
  if (turns == 0) return value;
  if (value == true) return rotate(1, turns - 1);
  if (value == 1) return rotate("one", turns - 1);
  return rotate(true, turns - 1);
}
for (turns = 0 to 3) echo rotate(true, turns) + ";";
echo "\n"; // out: true;1;one;true;
