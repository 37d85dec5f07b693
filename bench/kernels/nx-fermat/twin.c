#include <stdio.h>

int main(void) {
    long n = 1, count = 0, sum = 0;
    for (long pass = 0; pass < 2000000; pass++) {
        n += 2;
        long exponent = n - 1, base = 2, power = 1;
        for (int bit = 0; bit < 22; bit++) {
            if (exponent % 2) power = power * base % n;
            base = base * base % n;
            exponent /= 2;
        }
        if (power == 1) {
            count++;
            sum += n;
        }
    }
    printf("%ld\n%ld\n", count, sum);
}
