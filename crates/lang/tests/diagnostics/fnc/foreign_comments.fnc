# the answer
/* of everything */
echo 42;
