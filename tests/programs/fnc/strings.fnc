// Escapes, lines, and strings as values.
echo "tab\tquote\" tick\' slash\\ feed\f return\r\n";
// out-raw: "tab\tquote\" tick' slash\\ feed\f return\r\n"
echo "two // whole
lines, ünïcödé 🦀\n";
// out: two // whole
// out: lines, ünïcödé 🦀

// Appending to a string leaves its copies alone.
text = "n" + 0;
copy = text;
for (i = 1 to 3) text = text + i;
function shout(word) {
  word = word + "!";
  return word;
}
echo shout(text) + " " + text + " " + copy + "\n"; // out: n0123! n0123 n0
text = text + text;
echo text + "\n"; // out: n0123n0123
