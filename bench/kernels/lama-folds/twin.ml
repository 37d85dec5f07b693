let rec fold step state from last = if from > last then state else fold step (step state from) (from + 1) last
let map f next state x = next state (f x)
let filter keep next state x = if keep x then next state x else state
let scramble key x = ((x * x) + key) mod 10007

let row n =
  fold (filter (fun x -> x mod 3 <> 0) (map (scramble n) ( + ))) 0 1 n + fold (map (scramble (n * n)) Int.max) 0 1 n

let () = Scanf.scanf " %d" (fun n -> Printf.printf "%d\n" (fold (map row ( + )) 0 1 n))
