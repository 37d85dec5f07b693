// An inner call starts without the outer call's values, and a function may look before the declaration.
function visit(depth) {
  function peek() return mine;
  if (depth == 0) echo peek();
  var mine = depth;
  echo peek() + "\n"; // out: 1
  visit(depth - 1);
}
visit(1);
// fails: 3:26: `mine` has no value
