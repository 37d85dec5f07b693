// A variable loses its value when its scope is entered again.
for (pass = 1 to 2) {
  var kept;
  if (pass == 1) kept = "once\n";
  echo kept; // out: once
}
// fails: 5:8: `kept` has no value
