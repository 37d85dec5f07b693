greet(name) {
  echo "Hello, " + name;
}
greet("Ada");
