let twice = fun x -> 2 * x in
let square x = x * x in
let rec first (a, b) = a in
let rec limit = 10 in
let low, high = 1, 2 in
let Big = 1 in
let rec sign n = match n with 0 -> 0 | _ -> 1 in
let ok = if low < 1 && high > 1 then 1 else 0 in
let typed : int = 1 in
if ok == 1 then print_int 1 else ();
if ok = 1 then print_int 1;
print_int 2;;
