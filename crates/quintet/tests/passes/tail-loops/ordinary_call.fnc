// left alone: fnc has no tail calls, so this must still be able to overflow the stack.
function down(n) {
  if (n == 0) return 0;
  return down(n - 1);
}
input n;
echo down(+n);
