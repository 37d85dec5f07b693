primes = [2, 3, 5];
echo primes[0];
