let rec same x = x in
let one = same 1 in
let yes = same true in
let cells = Array.make 3 (0, 0.0) in
cells.(0) <- (1, 2);
let (a, b, c) = cells.(1) in
let size = if one then 1 else 2.5 in
one + 1;
one.(0) <- cells = cells;
one
