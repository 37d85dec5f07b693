let a = 1
let b = 1.5x in
let c = 2 + in
let d = (a + 1 in
if a = 1 then print_int 1; print_int 2 else ();
a <- 2;
If True then () else ();
print_int 1 (* never (* closed *)
