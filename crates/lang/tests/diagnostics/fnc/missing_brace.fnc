function sign(n)
  if (n < 0) return -1;
  if (n > 0) return 1;
  return 0;
}
echo sign(4);
