#include <stdio.h>

int main(void) {
    long n = 1, sum = 0, odd = 0;
    for (long pass = 0; pass < 4000000; pass++) {
        n = n * 48271 % 2147483647;
        long low = 0, high = 65536;
        for (int halving = 0; halving < 16; halving++) {
            long middle = (low + high) / 2;
            if (middle * middle > n) high = middle;
            else low = middle;
        }
        sum += low;
        odd += low % 2;
    }
    printf("%ld\n%ld\n", sum, odd);
}
