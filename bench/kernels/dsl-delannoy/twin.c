#include <stdio.h>
#include <stdlib.h>

static long paths(long x, long y) {
    if (x == 0 || y == 0) return 1;
    return paths(x - 1, y) + paths(x, y - 1) + paths(x - 1, y - 1);
}

int main(int argc, char **argv) { printf("%ld\n", paths(atol(argv[1]), atol(argv[2]))); }
