let rec show x = print_int (truncate (x *. 1000000.0)); print_newline () in
let rec flag b = print_byte (if b then 84 else 70) in
show (4.0 *. atan 1.0); show (sin 1.0); show (cos 1.0); show (floor (-2.5)); show (abs_float (-0.25));
show (float_of_int (int_of_float (-2.9)));
let nan = 0.0 /. 0.0 in
flag (nan = nan); flag (nan <> nan); flag (nan < 1.0); flag (not (nan >= 1.0));
flag (1.0 /. -0.0 < 0.0); flag (1e999 > 1e308);
print_newline ()
