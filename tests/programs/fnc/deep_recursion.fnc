// skip: wasm
function depth(n) {
  function below() return n - 1;
  if (n == 0) return 0;
  return depth(below()) + 1;
}
echo depth(300000) + "\n"; // out: 300000
