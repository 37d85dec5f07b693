fucntion half(n) {
  retrun n / 2;
}
n = 8;
whlie (n > 1) {
  n = half(n);
}
Echo n;
