input word;
if (word === "stop") echo "bye";
