#include <stdio.h>
#include <stdlib.h>

static long mccarthy(long n) { return n > 100 ? n - 10 : mccarthy(mccarthy(n + 11)); }

int main(int argc, char **argv) {
    long n = atol(argv[1]), sum = 0;
    for (long i = -n; i <= n; i++) sum += mccarthy(i);
    printf("%ld\n", sum);
}
