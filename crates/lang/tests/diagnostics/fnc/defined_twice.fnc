function f(a, a) { return a; }
function f(b) { return b; }
var x = 1;
var x = 2;
