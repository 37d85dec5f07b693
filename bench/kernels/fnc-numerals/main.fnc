// Writes each number in base 3 from both ends, to count the palindromes and find the last in dictionary order.
function digit(d) {
  if (d == 0) return "o";
  if (d == 1) return "i";
  return "z";
}

function forwards(n) {
  if (n < 3) return digit(n);
  return forwards(n / 3) + digit(n - n / 3 * 3);
}

input line;
var palindromes = 0;
var last = "";
for (i = 1 to line) {
  var backwards = "";
  var rest = i;
  while (rest > 0) {
    backwards = backwards + digit(rest - rest / 3 * 3);
    rest = rest / 3;
  }
  var word = "<" + forwards(i) + ">";
  if (word == "<" + backwards + ">") palindromes = palindromes + 1;
  if (word > last) last = word;
}
echo palindromes + " " + last + "\n";
