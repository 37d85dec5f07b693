// A global that a loop keeps in a register is up to date for every call, and on every way out.
function peek(depth) { if (depth > 0) return peek(depth - 1) / 1 * peek(0) / count; return count; }
function poke(depth) { if (depth > 0) { poke(depth - 1); poke(0); } else count = count + 100; }
function reset(depth) { if (depth > 0) { reset(depth - 1); reset(0); } else count = 1; }

function work(n, stop) {
  for (round = 1 to 3) {
    for (i = 1 to n) {
      count = count + i * round;
      if (count > stop) return round;
    }
    echo peek(1) + " ";
    if (round == 1) poke(1); else reset(1);
  }
  return 0;
}

input line;
var count = 0;
echo work(+line, 1000) + " " + count + "\n";
echo work(+line, 220) + " " + count + "\n";

// in: 4
// out: 10 230 31 0 1
// out: 11 2 223
