let rec itself x = itself in
let rec apply f = f f in
let rec store a = a.(0) <- a in
()
