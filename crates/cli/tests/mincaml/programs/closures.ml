(* Functions that are passed, returned and stored, and that use what is around them. *)
let rec show n = print_int n; print_newline () in
let rec counter start =
  let cell = Array.make 1 start in
  let rec next _ = cell.(0) <- cell.(0) + 1; cell.(0) in
  let rec reset value = cell.(0) <- value in
  (next, reset) in
let (next, reset) = counter 10 in
let (other, _) = counter 20 in
show (next ()); show (other ()); reset 0; show (next ());

(* An inner function calls the one around it, and passes that on as a value. *)
let rec steps limit start =
  let rec walk n count =
    let rec again f m = f m (count + 1) in
    let rec odd _ = again walk (3 * n + 1) in
    if count = limit then -1 else if n = 1 then count else if n mod 2 = 0 then walk (n / 2) (count + 1) else odd () in
  walk start 0 in
show (steps 1000 27); show (steps 5 27);

(* Each closure keeps the values that it was made with. *)
let rec zero x = x * 0 in
let table = Array.make 4 zero in
let rec fill i =
  if i = 4 then () else
  let previous = table.(i - 1) in
  let rec entry x = previous x * x + i in
  table.(i) <- entry; fill (i + 1) in
fill 1; show (table.(3) 10);

(* A later definition hides an earlier one, but not from the functions that came between. *)
let x = 1 in
let rec early _ = x in
let x = x + 1 in
let rec late _ = x + early () in
show (late ());

(* Built-ins are values, and can be hidden. *)
let rec twice f y = f (f y) in
show (truncate (twice sqrt 81.0));
let make = Array.make in
let flags = make 2 true in
let rows = Array.create 2 (Array.make 2 0.5) in
rows.(0).(1) <- 4.0;
let (print, line) = (print_int, print_newline) in
print (if flags.(1) then int_of_float rows.(1).(1) else 0); line ();
let rec sqrt n = n + 1 in
show (sqrt 1)
