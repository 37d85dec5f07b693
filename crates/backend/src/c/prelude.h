#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GNUC__
#define MAYBE_UNUSED __attribute__((__unused__))
#else
#define MAYBE_UNUSED
#endif
#define HELPER MAYBE_UNUSED static inline

/* A word is an integer on one path and an address on another, and gcc warns of paths that no run takes. */
#if defined __GNUC__ && !defined __clang__
#pragma GCC diagnostic ignored "-Warray-bounds"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif

/* ---- Arithmetic. Every value is an unsigned word, so that it wraps. ---- */

typedef uint64_t word;

HELPER int64_t to_signed(word a) {
    int64_t same_bits;
    memcpy(&same_bits, &a, sizeof a);
    return same_bits;
}

HELPER word less(word a, word b) { return to_signed(a) < to_signed(b); }
HELPER word at_most(word a, word b) { return to_signed(a) <= to_signed(b); }
HELPER word unsigned_less(word a, word b) { return a < b; }
HELPER word unsigned_at_most(word a, word b) { return a <= b; }
HELPER word signed_quotient(word a, word b) { return b == (word)-1 ? 0 - a : (word)(to_signed(a) / to_signed(b)); }
HELPER word signed_remainder(word a, word b) { return b == (word)-1 ? 0 : (word)(to_signed(a) % to_signed(b)); }

/* The high half of a product of 128 bits. */
HELPER word high_product(word a, word b) {
#ifdef __SIZEOF_INT128__
    return (word)(__extension__((unsigned __int128)a * b) >> 64);
#else
    word a0 = a & 0xffffffff, a1 = a >> 32, b0 = b & 0xffffffff, b1 = b >> 32;
    word middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + (((middle & 0xffffffff) + a0 * b1) >> 32);
#endif
}

HELPER word signed_high_product(word a, word b) {
#ifdef __SIZEOF_INT128__
    return (word)(__extension__((unsigned __int128)((__int128)to_signed(a) * to_signed(b))) >> 64);
#else
    return high_product(a, b) - (a >> 63) * b - (b >> 63) * a;
#endif
}

HELPER word signed_shift(word a, word count) {
    int64_t value = to_signed(a);
    return (word)(value < 0 ? ~(~value >> (count & 63)) : value >> (count & 63));
}

HELPER word leading_zeros(word a) {
#ifdef __GNUC__
    return a ? (word)__builtin_clzll(a) : 64;
#else
    word count = 64;
    for (; a; a >>= 1) count--;
    return count;
#endif
}

HELPER word trailing_zeros(word a) { return 64 - leading_zeros(~a & (a - 1)); }

/* ---- Memory. It is little-endian on every machine, and no access need be aligned. ---- */

static _Alignas(16) unsigned char context[CONTEXT_SIZE];

HELPER unsigned char *bytes_at(word address) { return (unsigned char *)(uintptr_t)address; }
HELPER word source_place(word line, word column) { return line << 32 | column; }
HELPER word in_context(word offset) { return (word)(uintptr_t)context + offset; }

HELPER word little_endian(word a) {
    const word one = 1;
    if (*(const unsigned char *)&one) return a;
    word reversed = 0;
    for (int i = 0; i < 8; i++, a >>= 8) reversed = reversed << 8 | (a & 255);
    return reversed;
}

HELPER word load_byte(word address) { return *bytes_at(address); }
HELPER void store_byte(word address, word value) { *bytes_at(address) = (unsigned char)value; }

HELPER word load_word(word address) {
    word value;
    memcpy(&value, bytes_at(address), sizeof value);
    return little_endian(value);
}

HELPER void store_word(word address, word value) {
    value = little_endian(value);
    memcpy(bytes_at(address), &value, sizeof value);
}

/* ---- Calls. ---- */

/* A function returns its first result, and leaves the others in `result`. One that is called by its address, or by a
   tail call that must take no stack, is entered through a `code` that finds the arguments in `argument`. */
typedef word code(void);
MAYBE_UNUSED static word result[MAX_RESULTS], argument[MAX_PARAMS];

HELPER word address_of(code *function) { return (word)(uintptr_t)function; }
HELPER code *code_at(word address) { return (code *)(uintptr_t)address; }

/* A tail call returns to the nearest `finish`, which makes the call. */
static code *pending;

HELPER word tail_call(code *function) {
    pending = function;
    return 0;
}

HELPER word finish(word value) {
    while (pending) {
        code *function = pending;
        pending = NULL;
        value = function();
    }
    return value;
}

HELPER word stack_pointer(void) {
#ifdef __GNUC__
    return (word)(uintptr_t)__builtin_frame_address(0);
#else
    volatile char here = 0;
    return (word)(uintptr_t)&here;
#endif
}

HELPER word stack_has_room(void) { return stack_pointer() > load_word(in_context(STACK_LIMIT)); }

/* Work after a call, which keeps the C compiler from turning endless recursion into an endless loop. */
HELPER void keep_frame(void) {
    static volatile char unknown;
    (void)unknown;
}

/* ---- The system. ---- */

static int argument_count;
static char **arguments;

HELPER word system_argument_count(void) { return argument_count > 0 ? (word)argument_count - 1 : 0; }
HELPER word system_argument(word index) { return (word)(uintptr_t)arguments[index + 1]; }

/* After a read or write has failed: whether to try again. Waits until the stream is ready. */
HELPER int should_retry(int stream, short event) {
    if (errno == EINTR) return 1;
    int would_block = errno == EAGAIN;
    would_block |= errno == EWOULDBLOCK;
    struct pollfd waiting = {.fd = stream, .events = event};
    return would_block && (poll(&waiting, 1, -1) >= 0 || errno == EINTR);
}

HELPER size_t one_transfer(word length) { return length < 1 << 30 ? (size_t)length : 1 << 30; }

HELPER word system_read(word address, word length) {
    for (;;) {
        ssize_t count = read(STDIN_FILENO, bytes_at(address), one_transfer(length));
        if (count >= 0) return (word)count;
        if (!should_retry(STDIN_FILENO, POLLIN)) return 0;
    }
}

HELPER word system_write(word stream, word address, word length) {
    for (;;) {
        ssize_t count = write((int)stream, bytes_at(address), one_transfer(length));
        if (count > 0) return (word)count;
        if (count < 0 && errno == EPIPE) return (word)WRITE_CLOSED;
        if (count == 0 || !should_retry((int)stream, POLLOUT)) return (word)WRITE_FAILED;
    }
}

/* The pieces of the heap form a ring, so that a leak checker sees them all in use. A piece's memory starts at the first
   multiple of 16 that leaves room before it for this header, and for the header's address. */
struct piece {
    struct piece *previous, *next;
};
MAYBE_UNUSED static struct piece pieces = {&pieces, &pieces};

HELPER word system_map(word size) {
    struct piece *piece = size < SIZE_MAX / 2 ? calloc(1, (size_t)size + sizeof *piece + 24) : NULL;
    if (!piece) return 0;
    *piece = (struct piece){&pieces, pieces.next};
    pieces.next->previous = piece;
    pieces.next = piece;
    word memory = ((word)(uintptr_t)(piece + 1) + 23) / 16 * 16;
    store_word(memory - 8, (word)(uintptr_t)piece);
    return memory;
}

HELPER word system_unmap(word memory, word size) {
    struct piece *piece = (struct piece *)(uintptr_t)load_word(memory - 8);
    piece->previous->next = piece->next;
    piece->next->previous = piece->previous;
    free(piece);
    return size;
}

/* The address sanitizer complains of a deep stack when it sees a call that does not return, so this one is hidden. */
HELPER void system_exit(word status) {
    void (*volatile leave)(int) = exit;
    leave((int)(status & 255));
}
