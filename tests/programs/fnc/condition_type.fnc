// An error in a condition points at its first token.
value = true;
while (value) {
  echo "once\n"; // out: once
  value = 0;
}
// fails: 3:7: type error: `while` needs a boolean condition, but got an integer
