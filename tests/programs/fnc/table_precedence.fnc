// args: --lang fnc-table
// Here `+ -` bind loosest, then `* /`, then the comparisons, and `&& ||` tightest.
echo "less: " + 3 < 4 + "\n"; // out: less: true
echo true == false || true + "\n"; // out: true
echo (8 - 2 * 3) + "\n"; // out: 2
echo 1 + 1 == 2;
// fails: 6:8: type error
