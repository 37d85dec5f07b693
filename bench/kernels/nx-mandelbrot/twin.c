#include <stdio.h>

enum { ONE = 65536 };

int main(void) {
    long size = 1800, inside = 0, steps = 0;
    for (long row = 0; row < size; row++) {
        long ci = row * 3 * ONE / size - 3 * ONE / 2;
        for (long column = 0; column < size; column++) {
            long cr = column * 3 * ONE / size - 2 * ONE, x = 0, y = 0, bounded = 1;
            for (long pass = 0; pass < 100 && bounded; pass++) {
                long xx = x * x / ONE, yy = y * y / ONE;
                y = 2 * x * y / ONE + ci;
                x = xx - yy + cr;
                steps++;
                if (xx + yy > 4 * ONE) bounded = 0;
            }
            inside += bounded;
        }
    }
    printf("%ld\n%ld\n", inside, steps);
}
