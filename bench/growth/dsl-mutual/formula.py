"""The tilings of boards of even length follow t(n) = 4 t(n - 2) - t(n - 4)."""

import sys

a, b = 1, 3
for _ in range(int(sys.argv[1]) // 2):
    a, b = b, 4 * b - a
print((a + 2**63) % 2**64 - 2**63)
