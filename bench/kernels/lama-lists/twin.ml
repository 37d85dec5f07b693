let empty _ state = state
let cons head tail step state = tail step (step state head)
let append front back step state = back step (front step state)
let map f items step state = items (fun state x -> step state (f x)) state
let rec range from last = if from > last then empty else cons from (range (from + 1) last)
let mix hash x = ((hash * 31) + x) mod 1000003

let rec rounds n hash =
  if n = 0 then hash
  else
    let items = range n (n + 200) in
    rounds (n - 1) (append items (map (fun x -> 3 * x) items) mix hash)

let () = Scanf.scanf " %d" (fun n -> Printf.printf "%d\n" (rounds n 0))
