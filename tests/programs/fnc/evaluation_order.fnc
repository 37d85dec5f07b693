// Operands and arguments go left to right, and both operands come before any complaint.
counter = 0;
function next() {
  counter = counter + 1;
  return counter;
}
function say(text, value) {
  echo text;
  return value;
}
function triple(a, b, c) return a + "," + b + "," + c;

echo triple(counter, next(), counter * 10 + next()) + "\n"; // out: 0,1,12
counter = counter + next();
echo counter + "\n"; // out: 5

log = "a" + 1;
function note() {
  log = log + "lost";
  return "b";
}
log = log + note();
echo log + "\n"; // out: a1b

echo (say("p", false) && say("q", 5) || say("r", true) || say("s", 5)) + "\n"; // out: prtrue
for (i = say("a", 1) to say("b", "2") step say("c", 1)) echo i;
echo "\n"; // out: abc12

echo say("left ", "word") / say("right\n", 0); // out: left right
// fails: 29:27: type error
