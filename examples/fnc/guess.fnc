// A guessing game: find a number from 1 to 100. Your name decides which number it is.

// Tells whether a line is a number from 1 to 100. A string equals an integer only if it spells it.
function is_guess(line) {
  for (n = 1 to 100)
    if (line == n) return true;
  return false;
}

// There is no random source, so stir in how the name compares with some strings.
function secret_for(name) {
  var state = 17;
  function stir(word) {
    if (name < word) state = state * 31 + 7;
    else state = state * 57 + 3;
    state = state - state / 1009 * 1009;
  }
  stir("C");
  stir("F");
  stir("J");
  stir("M");
  stir("P");
  stir("T");
  stir("c");
  stir("f");
  stir("j");
  stir("m");
  stir("p");
  stir("t");
  return state - state / 100 * 100 + 1;
}

function play(secret) {
  var tries = 0;
  while true {
    echo "Your guess? ";
    input line;
    if (line == "") return "It was " + secret + ".";
    if (is_guess(line)) {
      tries = tries + 1;
      if (line < secret) echo "Higher.\n";
      else if (line > secret) echo "Lower.\n";
      else return "Right, with guess number " + tries + "!";
    } else {
      echo "Type a number from 1 to 100, or nothing to give up.\n";
    }
  }
}

echo "Your name? ";
input name;
echo "I am thinking of a number from 1 to 100, " + name + ".\n";
echo play(secret_for(name)) + "\n";

// in: Ada
// in: 50
// in: ninety
// in: 90
// in: 82
// out: Your name? I am thinking of a number from 1 to 100, Ada.
// out: Your guess? Higher.
// out: Your guess? Type a number from 1 to 100, or nothing to give up.
// out: Your guess? Lower.
// out: Your guess? Right, with guess number 3!
