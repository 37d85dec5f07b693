// Each call of a function has its own variables, also for the functions inside it.
function tree(depth, label) {
  function mark(sign) trail = trail + sign + label;
  function descend() {
    mark("(");
    if (depth > 0) {
      var below = tree(depth - 1, label + 1);
      trail = trail + below;
    }
    mark(")");
  }
  var trail = "";
  descend();
  if (depth == 1) return trail + "!";
  return trail;
}
echo tree(2, 1) + "\n"; // out: (1(2(3)3)2!)1
echo tree(1, "a") + "\n"; // out: (a(a1)a1)a!

// A pass of a loop has its own variables too, and the function assigns to the latest.
for (i = 1 to 3) {
  function double() i = i * 2;
  double();
  double();
  echo i + ";";
}
echo "\n"; // out: 4;8;12;

// Re-entered by way of another function.
function ping(n) {
  function own() return n;
  if (n > 0) pong(n - 1);
  echo own();
}
function pong(n) ping(n);
ping(3);
echo "\n"; // out: 0123

// A function changes the type of a variable behind its owner's back.
state = 1;
function spoil() state = "x";
echo state + 1;
spoil();
echo state + 1 + "\n"; // out: 2x1
