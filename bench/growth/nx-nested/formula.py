"""The double sum splits into sums of the first n numbers."""

n = 1000000000007
triangle = n * (n + 1) // 2
print((triangle * triangle + n * triangle + 2**63) % 2**64 - 2**63)
