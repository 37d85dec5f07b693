(* How forms group. (* Comments nest. *) *)
let rec show n = print_int n; print_byte 32 in
let rec milli x = show (truncate (x *. 1000.)) in
let f = 10 in
show (f -1); show (f - -1); show (- f * 2); show (2 * - f); show (- - f);
show (7 - 2 - 1); show (100 / 7 / 2); show (-7 / 2); show (-7 mod 3); show (1 + 2 * 3 - 4);
print_newline ();
milli (-1.5); milli (- 1.5); milli (-(1.5)); milli (- - 1.5); milli (-. 1.5 *. 2.); milli 1e3; milli 2.5E-1;
milli 1.e+1; milli (1.-.2.); milli (-. sqrt 4.);
print_newline ();
show (1 + let x = 2 in x * 3);
show (2 * if f > 1 then 3 else 4 + 100);
show (- if true then 1 else 2);
show (1 + let x = 2 in show x; x);
if false then show 1 else show 2; show 3;
(if true then show 4 else let x = 5 in show x; show 6);
(if true then let x = 7 in show x; show 8 else show 9);
if true then if false then show 10 else show 11 else show 12;
if show 13; true then show 14 else ();
print_newline ();
let a = Array.make 2 (0, 0) in
a.(0) <- 1, 2;
if false then () else a.(1) <- 3, 4;
let (p, q) = if true then a.(0) else 5, 6 in
let (r, _) = a.(show 0; 1) in
let (x', _y) = p + q, r in
show x'; show _y;
show (if 1 < 2 = true then 1 else 0);
show (if not true = false then 1 else 0);
show (if false < true then 1 else 0);
let () = (show 007;) in
let rec nothing () _ = show 1; in
nothing () 2.0;
print_newline ();
