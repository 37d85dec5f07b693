(* No tail call takes stack: to itself, to another, through a value, or after steps. *)
let rec even n =
  let rec odd m = if m = 0 then false else even (m - 1) in
  if n = 0 then true else odd (n - 1) in
let rec unused n = n + 0 in
let slot = Array.make 1 unused in
let rec bounce n = if n = 0 then 7 else (let m = n - 1 in (); slot.(0) m) in
slot.(0) <- bounce;
print_int (if even 300001 then 1 else 0);
print_int (bounce 300000);
print_newline ()
