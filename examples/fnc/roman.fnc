// Writes each number that you type in Roman numerals, until an empty line.

function roman(number) {
  var text = "";

  // A nested function shares the variables of the call around it.
  function take(value, letters) {
    while number >= value {
      text = text + letters;
      number = number - value;
    }
  }

  function digit(unit, one, five, ten) {
    take(9 * unit, one + ten);
    take(5 * unit, five);
    take(4 * unit, one + five);
    take(unit, one);
  }

  take(1000, "M");
  digit(100, "C", "D", "M");
  digit(10, "X", "L", "C");
  digit(1, "I", "V", "X");
  return text;
}

input line;
while line != "" {
  if (line < 1 || line > 3999) echo line + " has no Roman numeral\n";
  else echo line + " = " + roman(+line) + "\n";
  input line;
}

// in: 14
// in: 1999
// in: 3888
// in: 0
// out: 14 = XIV
// out: 1999 = MCMXCIX
// out: 3888 = MMMDCCCLXXXVIII
// out: 0 has no Roman numeral
