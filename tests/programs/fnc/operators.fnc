// Precedence, grouping, wrapping and the conversions between types.
function show(value) echo value + "\n";

show(20 - 6 - 4 * 2 / 3); // out: 12
show(-9 / 4 + " " + 9 / -4 + " " + - - +8); // out: -2 -2 8
show(9223372036854775807 + 1); // out: -9223372036854775808
show((-9223372036854775807 - 1) / -1); // out: -9223372036854775808
show(4 + 4 + "4" + 4 + 4); // out: 8444
show(false + "|" + true); // out: false|true
show(010 * " -3\t" - "+2"); // out: -32
show(2 * 3 == 7 - 1 && !(1 >= 2)); // out: true
show(1 < 2 == true); // out: true
show(true || true && false); // out: false

// Strings are ordered by their bytes, unless the other side is an integer.
show(("100" < "20") + " " + ("100" < 20) + " " + (20 <= " 20")); // out: true false true
show(("a" > "") + " " + ("é" > "z")); // out: true true
show((7 == "007") + " " + ("7" == "007") + " " + (0 == "") + " " + (0 != "zero")); // out: true false false true
show((true == 1) + " " + (false == "false") + " " + (false == false)); // out: false false true
show("-9223372036854775808" * 1 == -9223372036854775807 - 1); // out: true
