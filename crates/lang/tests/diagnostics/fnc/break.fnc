while (true) {
  input line;
  if (line == "") break;
}
