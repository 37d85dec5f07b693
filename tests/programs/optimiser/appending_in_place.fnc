// Appending in place must not show through another name, nor see a change that a later call makes.
function replace() { text = "new"; return "!"; }
function extend() { text = text + "+"; return text; }

input text;
var copy = text;
for (i = 1 to 3) { copy = text; text = text + i + copy; }
echo copy + " " + text + "\n";
text = copy + "-";
text = text + "a" + replace();
echo text + "\n";
text = "x" + 1;
text = text + extend() + extend();
echo text + " " + copy + "\n";

// in: ab
// out: ab1ab2ab1ab ab1ab2ab1ab3ab1ab2ab1ab
// out: ab1ab2ab1ab-a!
// out: x1x1+x1++ ab1ab2ab1ab
