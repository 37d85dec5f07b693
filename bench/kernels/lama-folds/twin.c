#include <stdio.h>

static long scramble(long key, long x) { return (x * x + key) % 10007; }

static long row(long n) {
    long sum = 0, largest = 0;
    for (long x = 1; x <= n; x++)
        if (x % 3 != 0) sum += scramble(n, x);
    for (long x = 1; x <= n; x++)
        if (largest < scramble(n * n, x)) largest = scramble(n * n, x);
    return sum + largest;
}

int main(void) {
    long rows, sum = 0;
    if (scanf("%ld", &rows) != 1) return 1;
    for (long n = 1; n <= rows; n++) sum += row(n);
    printf("%ld\n", sum);
}
