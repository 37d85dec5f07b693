// Before the function.
pick(a, // the first
second // the second
) { // after the brace
// Before the test.
if a { return a } // it was set
// Otherwise:
else { // nothing
};

return // the rest
a + // one half
second
// Before the brace.
}
short() { return 1 } // a comment that is far too long for its line does not make the code before it break
empty() {
// Only this.
}
