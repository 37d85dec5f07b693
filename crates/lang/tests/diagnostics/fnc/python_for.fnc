for i in range(10):
  echo i;
