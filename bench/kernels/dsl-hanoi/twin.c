#include <stdio.h>
#include <stdlib.h>

static long distance(long a, long b) { return a < b ? b - a : a - b; }

static long hanoi(long discs, long from, long to, long spare) {
    if (discs == 0) return 0;
    return hanoi(discs - 1, from, spare, to) + distance(from, to) + hanoi(discs - 1, spare, to, from);
}

int main(int argc, char **argv) { printf("%ld\n", hanoi(atol(argv[1]), 1, 3, 2)); }
