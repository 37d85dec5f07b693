// Even a call that stands last takes stack.
// skip: wasm
function again(n) return again(n + 1);
echo "start\n"; // out: start
again(0);
// fails: stack overflow
