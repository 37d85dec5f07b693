#include <stdio.h>
#include <stdlib.h>

static long subsets(long n, long target) {
    if (target < 0) return 0;
    if (n < 1) return target == 0;
    return subsets(n - 1, target) + subsets(n - 1, target - (2 * n - 1));
}

int main(int argc, char **argv) { printf("%ld\n", subsets(atol(argv[1]), atol(argv[2]))); }
