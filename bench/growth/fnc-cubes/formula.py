"""The sum of the first n cubes is the square of the sum of the first n numbers."""

n = int(input())
triangle = n * (n + 1) // 2
print((triangle**2 - 2 * triangle + 2**63) % 2**64 - 2**63)
