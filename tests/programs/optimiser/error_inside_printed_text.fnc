// The pieces of a text are printed one by one, and none of them if a later one fails.
input zero;
echo "first\n";
echo "the quotient is " + 1 / zero + "\n";

// in: 0
// out: first
// fails: 4:29: division by zero
