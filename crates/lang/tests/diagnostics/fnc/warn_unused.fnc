function helper(n, extra) {
  var spare = n;
  return n;
}
function forgotten() echo 1;
for (i = 1 to 2) echo helper(1, 2);
