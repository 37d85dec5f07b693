"""The sum of the first n squares."""

n = 1000000000007
print((n * (n + 1) * (2 * n + 1) // 6 + 2**63) % 2**64 - 2**63)
