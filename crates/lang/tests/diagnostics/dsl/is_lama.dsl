define twice (n : int) : int = n + n
define main : () = print_int (twice 4)
