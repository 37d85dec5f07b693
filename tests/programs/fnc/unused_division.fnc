// Dividing by zero fails even if nothing uses the quotient.
// in: 0
input divisor;
echo "before\n"; // out: before
_quotient = 1 / divisor;
echo "after\n";
// fails: 5:15: division by zero
