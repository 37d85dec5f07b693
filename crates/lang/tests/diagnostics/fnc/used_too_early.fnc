for (i = 1 to 3) {
  sum = sum + i;
}
