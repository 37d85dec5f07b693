// Calls that give nothing and stand last take stack all the same.
function ping(text) { turns = turns + 1; if (turns < 3) echo text + "\n"; pong(text); }
function pong(text) { if (turns > 0) ping(text); }
turns = 0;
input word;
ping(word + "!");
echo "unreachable";

// args: --max-stack 1M
// in: hello
// out: hello!
// out: hello!
// fails: stack overflow
// skip: wasm
