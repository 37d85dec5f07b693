// Each part of a head is converted before the next is evaluated.
// in: many
function stride() {
  echo "too late";
  return 1;
}
input count;
for (i = 1 to count step stride()) echo i;
// fails: 8:12: type error
