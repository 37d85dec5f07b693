let rec half x = x / 2.0 in
let rec mean a b = (a +. b) /. 2 in
let n = 3 in
let area = 3.14 * n in
let sum = n +. n in
print_int -1;
print_int (- half)
