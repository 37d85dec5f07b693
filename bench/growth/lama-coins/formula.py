"""A table of the ways to pay each amount, a coin at a time."""

amount = int(input())
ways = [1] + [0] * amount
for coin in (1, 5, 10, 25):
    for paid in range(coin, amount + 1):
        ways[paid] += ways[paid - coin]
print(ways[amount])
