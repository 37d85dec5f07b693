#include <stdio.h>
#include <stdlib.h>

typedef struct { long seed, x, y, farthest; } state;

static long draw(long *seed) {
    *seed = (*seed * 1103515245 + 12345) % 2147483648;
    return *seed / 65536;
}

static state advance(state now) {
    now.x += draw(&now.seed) % 3 - 1;
    now.y += draw(&now.seed) % 3 - 1;
    long distance = labs(now.x) + labs(now.y);
    if (now.farthest < distance) now.farthest = distance;
    return now;
}

int main(void) {
    long times;
    if (scanf("%ld", &times) != 1) return 1;
    state now = {1, 0, 0, 0};
    for (; times != 0; times--) now = advance(now);
    printf("%ld\n%ld\n%ld\n", now.x, now.y, now.farthest);
}
