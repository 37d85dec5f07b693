#include <stdio.h>

int main(void) {
    long harshads = 0, palindromes = 0;
    for (long n = 1; n <= 22000000; n++) {
        long rest = n, sum = 0, reversed = 0;
        for (int place = 0; place < 8; place++) {
            long digit = rest % 10;
            sum += digit;
            reversed = reversed * 10 + digit;
            rest /= 10;
        }
        if (n % sum == 0) harshads++;
        if (reversed == n) palindromes++;
    }
    printf("%ld\n%ld\n", harshads, palindromes);
}
