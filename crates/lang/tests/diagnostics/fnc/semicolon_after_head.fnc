n = 2;
if (n > 1); {
  echo n;
};
