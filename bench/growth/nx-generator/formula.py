"""Geometric series, with a modulus large enough to divide in."""

n, a, c = 1000000000000000003, 6364136223846793005, 1442695040888963407
series = (pow(a, n, (a - 1) ** 2 * 2**64) - 1) // (a - 1)
state = pow(a, n, 2**64) + c * series
total = a * series + c * ((a * series - n) // (a - 1))
for value in (state, total):
    print((value + 2**63) % 2**64 - 2**63)
