// Output and assignments keep their places among recursive calls, and equal calls are all made.
function before(n) { if (n == 0) return 0; echo n; return n + before(n - 1); }
function after(n) { if (n == 0) return 0; var rest = after(n - 1); echo n; return n + rest; }
function between(n) { if (n < 2) return n; var left = between(n - 1); echo n; return left + between(n - 2); }
function counted(n) { calls = calls + 1; if (n < 2) return n; return counted(n - 1) + counted(n - 2); }
function readsLate(n) { if (n == 0) return 0; calls = calls + 1; return readsLate(n - 1) + calls; }
function readsEarly(n) { if (n == 0) return 0; calls = calls + 1; return calls + readsEarly(n - 1); }
function noisy(text) { echo "<" + text + ">"; return text; }

input line;
var n = +line;
var calls = 0;
echo " " + before(n) + "\n";
echo " " + after(n) + "\n";
echo " " + between(n) + "\n";
echo counted(3 * n) + " " + calls + "\n";
calls = 0;
echo readsLate(n) + " " + readsEarly(n) + "\n";
echo noisy("a") + n + noisy("b") + "\n";

// in: 5
// out: 54321 15
// out: 12345 15
// out: 2342523 5
// out: 610 1973
// out: 25 40
// out: <a><b>a5b
