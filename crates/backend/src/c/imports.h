/* ---- The imports. Build this file together with one that defines them. ---- */

#define _POSIX_C_SOURCE 200809L

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined __clang__
#pragma clang diagnostic ignored "-Wincompatible-library-redeclaration"
#pragma clang diagnostic ignored "-Wbuiltin-requires-header"
#elif defined __GNUC__
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"
#endif

