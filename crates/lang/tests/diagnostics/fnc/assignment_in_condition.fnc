input answer;
if (answer = "yes") {
  echo "good";
} else {
  echo "pity";
}
