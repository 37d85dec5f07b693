"""The same sequence, from the bottom up."""

import sys

a, b, c = 0, 0, 1
for _ in range(int(sys.argv[1])):
    a, b, c = b, c, a + b + c
print((a + 2**63) % 2**64 - 2**63)
