let rec add x y = x + y in
let rec adder x = let rec plus y = x + y in plus in
let next = add 1 in
let three = adder 1 2 in
let n = 4 in
print_int add 1 2;
print_int (n (n + 1));
print_newline;
print_int 1
print_int 2
