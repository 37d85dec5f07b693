#include <stdio.h>

static long steps;

static long gcd(long a, long b) {
    while (b != 0) {
        long rest = a % b;
        a = b;
        b = rest;
        steps++;
    }
    return a;
}

static long totient(long n) {
    long count = 0;
    for (long k = 1; k <= n; k++)
        if (gcd(n, k) == 1) count++;
    return count;
}

int main(void) {
    long limit, sum = 0;
    if (scanf("%ld", &limit) != 1) return 1;
    for (long n = 1; n <= limit; n++) sum += totient(n);
    printf("%ld %ld\n", sum, steps);
}
