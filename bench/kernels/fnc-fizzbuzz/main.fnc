function divides(divisor, n) return n / divisor * divisor == n;

input line;
for (i = 1 to line) {
  var word = "";
  if (divides(3, i)) word = word + "Fizz";
  if (divides(5, i)) word = word + "Buzz";
  if (word == "") word = i;
  echo word + "\n";
}
