function area(width height) {
  return width * height;
}
echo area(3, 4);
