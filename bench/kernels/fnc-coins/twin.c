#include <stdio.h>

static long purse, ways, light;

static long coin(long kind) {
    if (kind == 1) return 1;
    if (kind == 2) return 5;
    if (kind == 3) return 10;
    if (kind == 4) return 25;
    return 50;
}

static void pay(long rest, long kind, long coins) {
    if (rest == 0) {
        ways++;
        if (coins <= purse) light++;
    } else if (rest > 0 && kind > 0) {
        pay(rest - coin(kind), kind, coins + 1);
        pay(rest, kind - 1, coins);
    }
}

int main(void) {
    long amount;
    if (scanf("%ld", &amount) != 1) return 1;
    purse = amount / 10;
    pay(amount, 5, 0);
    printf("%ld %ld\n", ways, light);
}
