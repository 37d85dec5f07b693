#include <stdio.h>
#include <stdlib.h>

static long male(long n);
static long female(long n) { return n ? n - male(female(n - 1)) : 1; }
static long male(long n) { return n ? n - female(male(n - 1)) : 0; }

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    printf("%ld\n", female(n) + male(n));
}
