#!/usr/bin/env -S quintet run
function f(a, // the first
  b) // the second
{
    // Nothing yet.
}
if (a) { echo "// no comment"; } // yes
else // no
  echo 2;
if (a) // why
echo 1; // one
// Or else:
else echo 22; // two
x = // the value
1 +
// and more
2;
f(1, 2 // last
);
