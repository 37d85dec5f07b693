(* Functions that need too many variables to get each as an argument. *)
let rec outer seed =
  let v0 = seed * 1 in let v1 = seed * 2 in let v2 = seed * 3 in let v3 = seed * 4 in
  let v4 = seed * 5 in let v5 = seed * 6 in let v6 = seed * 7 in let v7 = seed * 8 in
  let v8 = seed * 9 in let v9 = seed * 10 in let v10 = seed * 11 in let v11 = seed * 12 in
  let v12 = seed * 13 in let v13 = seed * 14 in let v14 = seed * 15 in let v15 = seed * 16 in
  let v16 = seed * 17 in let v17 = seed * 18 in let v18 = seed * 19 in let v19 = seed * 20 in
  let rec wide n =
    let rec inner m = if m = 0 then wide (n - 1) else v3 + inner (m - 1) in
    if n = 0 then v0 + v1 + v2 + v3 + v4 + v5 + v6 + v7 + v8 + v9
      + v10 + v11 + v12 + v13 + v14 + v15 + v16 + v17 + v18 + v19
    else inner n in
  let rec narrow n = wide n + seed in
  (wide, narrow) in
let (wide, narrow) = outer 1 in
let (_, other) = outer 2 in
print_int (wide 3); print_byte 32; print_int (narrow 2); print_byte 32; print_int (other 1); print_newline ()
