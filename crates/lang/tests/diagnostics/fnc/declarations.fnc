let width = 3;
int height = 4;
echo width * height;
