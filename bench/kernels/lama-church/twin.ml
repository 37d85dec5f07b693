let zero _ x = x
let successor n f x = f (n f x)
let plus m n f x = m f (n f x)
let times m n f = m (n f)
let rec church n = if n = 0 then zero else successor (church (n - 1))

let rec total n sum =
  if n = 0 then sum
  else
    let a, b = (church n, church 20) in
    total (n - 1) (times (plus a b) (times b b) (fun x -> x + n) sum)

let () = Scanf.scanf " %d" (fun n -> Printf.printf "%d\n" (total n 0))
