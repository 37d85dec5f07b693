#include <stdio.h>

static long survivor(long people, long k) { return people == 1 ? 0 : (survivor(people - 1, k) + k) % people; }

int main(void) {
    long k, sum = 0;
    if (scanf("%ld", &k) != 1) return 1;
    for (; k != 0; k--) sum += survivor(5000, k);
    printf("%ld\n", sum);
}
