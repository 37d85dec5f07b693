"""A path is a choice of the steps that go down."""

from math import comb

height, width = int(input()), int(input())
print(comb(height + width, height) % 1000000007)
