#include <stdio.h>
#include <stdlib.h>

static long rows(long open, long close) {
    if (open < 1) return 1;
    return open < close ? rows(open - 1, close) + rows(open, close - 1) : rows(open - 1, close);
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    printf("%ld\n", rows(n, n));
}
