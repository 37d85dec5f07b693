"""The sums of the first n squares and the first n odd numbers."""

n = int(input())
for value in (n * (n + 1) * (2 * n + 1) // 6, n * n):
    print((value + 2**63) % 2**64 - 2**63)
