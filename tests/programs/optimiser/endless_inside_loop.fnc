// The recursive call leaves a loop, whose passes must not restart the count of frames.
function search(n) {
  for (i = 1 to 3) if (i == n) return 1 + search(n);
  return 0;
}
input n;
echo search(5) + "\n";
echo search(+n) + "\n";

// args: --max-stack 1M
// in: 2
// out: 0
// fails: stack overflow
// skip: wasm
