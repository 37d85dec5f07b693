let total = 1 in
let rec f inner = inner + totl in
let (a, a) = (1, 2) in
let cell = ref 0 in
let size = Array.length cell in
let other = Array.mak 1 _ in
print_int inner
