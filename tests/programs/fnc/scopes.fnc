// Which variable a name means.
level = "file";
{
  level = level + "+";
  var level = level + "/block";
  if (true) var level = "body";
  echo level + "\n"; // out: file+/block
}
echo level + "\n"; // out: file+

// The block's `late` is its own, since the file declares one only further down. The function sees the innermost.
{
  function inner() return late;
  late = "inner";
  echo inner() + "\n"; // out: inner
}
function outer() return late;
late = "outer";
echo outer() + "\n"; // out: outer

// `var` alone leaves what a function has assigned.
function prepare() early = "kept";
prepare();
var early;
echo early + "\n"; // out: kept

// Functions have names apart from variables, and shadow each other.
function which() return 1;
which = 5;
{
  echo which() + which + "\n"; // out: 7
  function which() return 2;
}
echo which() + "\n"; // out: 1

// Words that are keywords only in their places.
for = 2;
to = 8;
var step = 3;
var var = "";
for (while = for to to step step) var = var + while;
return = var;
echo return + "\n"; // out: 258
