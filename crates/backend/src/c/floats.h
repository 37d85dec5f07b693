
/* ---- Floats. They give the same bits under every C compiler, and need no library. ---- */

#include <float.h>

#if defined __FAST_MATH__ || (defined __FINITE_MATH_ONLY__ && __FINITE_MATH_ONLY__)
#error "this program's floats must follow IEEE 754: build it without -ffast-math and -Ofast"
#endif
#if DBL_MANT_DIG != 53 || (defined FLT_EVAL_METHOD && FLT_EVAL_METHOD == 2)
#error "this program's floats must be computed in 64 bits: on 32-bit x86, build it with -msse2 -mfpmath=sse"
#endif

#if defined __GNUC__ && defined __SSE2_MATH__
#define FLOAT_REGISTER "+x"
#define SQUARE_ROOT "sqrtsd %0, %0"
#elif defined __GNUC__ && defined __aarch64__
#define FLOAT_REGISTER "+w"
#define SQUARE_ROOT "fsqrt %d0, %d0"
#endif

/* Hides where a float came from, so that its operation cannot be fused with the next. No pragma forbids that everywhere. */
HELPER double rounded(double a) {
#ifdef FLOAT_REGISTER
    __asm__("" : FLOAT_REGISTER(a));
    return a;
#else
    volatile double stored = a;
    return stored;
#endif
}

HELPER double float_add(double a, double b) { return rounded(a + b); }
HELPER double float_sub(double a, double b) { return rounded(a - b); }
HELPER double float_mul(double a, double b) { return rounded(a * b); }
HELPER double float_div(double a, double b) { return rounded(a / b); }

/* A float crosses `result` and `argument` as its bits, and so does one that a function returns. */
HELPER word as_word(double a) {
    word same_bits;
    memcpy(&same_bits, &a, sizeof a);
    return same_bits;
}

HELPER double as_float(word a) {
    double same_bits;
    memcpy(&same_bits, &a, sizeof a);
    return same_bits;
}

HELPER double load_float(word address) { return as_float(load_word(address)); }
HELPER void store_float(word address, double value) { store_word(address, as_word(value)); }

HELPER word float_to_bits(double a) { return a == a ? as_word(a) : 0x7ff8000000000000; }
HELPER double float_from_int(word a) { return (double)to_signed(a); }

/* C leaves the conversion undefined out of range. */
HELPER word float_to_int(double a) {
    const word lowest = (word)1 << 63;
    if (a > -0x1p63 && a < 0x1p63) return (word)(int64_t)a;
    return a > 0 ? lowest - 1 : a < 0 ? lowest : 0;
}

#ifdef __GNUC__
HELPER double float_neg(double a) { return -a; }
HELPER double float_abs(double a) { return __builtin_fabs(a); }
#else
/* Some small compilers negate by subtracting from 0, which loses a zero's sign. */
HELPER double float_neg(double a) { return as_float(as_word(a) ^ (word)1 << 63); }
HELPER double float_abs(double a) { return as_float(as_word(a) << 1 >> 1); }
#endif

/* From 2^52 up, every float is a whole number. */
HELPER double float_floor(double a) {
    if (!(float_abs(a) < 0x1p52)) return a;
    int64_t whole = (int64_t)a;
    return (double)whole == a ? a : (double)(whole - ((double)whole > a));
}

HELPER double float_ceil(double a) { return float_neg(float_floor(float_neg(a))); }

HELPER double float_sqrt(double a) {
#ifdef SQUARE_ROOT
    __asm__(SQUARE_ROOT : FLOAT_REGISTER(a));
    return a;
#else
    if (!(a > 0 && a <= DBL_MAX)) return a < 0 ? as_float(0x7ff8000000000000) : a;
    /* Make it digits * 2^(power - 1075), with the top digit in place and an odd power. */
    const word top = (word)1 << 52;
    word digits = as_word(a) % top;
    int power = (int)(as_word(a) / top);
    if (power > 0) digits += top;
    else for (power = 1; digits < top; power--) digits *= 2;
    if (power % 2 == 0) digits *= 2, power--;
    /* Two digits give one of the root, as on paper. The 54th says how to round, since a root is never halfway. */
    word root = 0, rest = 0;
    for (int place = 52; place >= -54; place -= 2) {
        rest = rest << 2 | (place >= 0 ? digits >> place & 3 : 0);
        word trial = root << 2 | 1, fits = rest >= trial;
        rest -= fits * trial;
        root = root << 1 | fits;
    }
    return as_float((word)((power + 1021) / 2) * top + (root + 1) / 2);
#endif
}
