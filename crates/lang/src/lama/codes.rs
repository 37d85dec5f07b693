//! lama's own diagnostics.

quintet_source::codes! {
    /// This value has another type than its place calls for. Nothing converts: an `int` is no condition, both branches
    /// of an `if` have one type, and a function that still lacks arguments is not yet its result.
    WRONG_TYPE = "E0501" in "lama" {
        wrong: "define main : int = if read then 1 else 0",
        right: "define main : int = if read != 0 then 1 else 0",
    }

    /// Values that stand side by side are a function and its arguments, and this is not a function. An operator, a `,`
    /// or a `;` may be missing.
    NOT_A_FUNCTION = "E0502" in "lama" {
        wrong: "define main : int = 2 (read + 1)",
        right: "define main : int = 2 * (read + 1)",
    }

    /// Arguments follow a function with only spaces between them. Brackets with commas make one tuple, and `()` is a
    /// value too.
    BRACKETED_ARGUMENTS = "E0503" in "lama" {
        wrong: "define add (a: int) (b: int) : int = a + b\ndefine main : int = add(1, 2)",
        right: "define add (a: int) (b: int) : int = a + b\ndefine main : int = add 1 2",
    }

    /// A pattern has the shape of the value that it takes apart: one part for each field, and brackets around each
    /// inner tuple. `_` stands for a field that is not needed.
    PATTERN_SHAPE = "E0504" in "lama" {
        wrong: "define main : int = let a, b = 1, 2, 3 in a + b",
        right: "define main : int = let a, b, _ = 1, 2, 3 in a + b",
    }

    /// `==` and `!=` compare integers, booleans, `()` and tuples of those. Functions cannot be compared; their results
    /// can.
    COMPARED_FUNCTIONS = "E0505" in "lama" {
        wrong: "define same (n: int) : int = n\ndefine main : () = print_bool (same == same)",
        right: "define same (n: int) : int = n\ndefine main : () = print_bool (same 1 == same 2)",
    }

    /// `type` only gives a name to a type that could be written out without it, so no type can mention itself.
    TYPE_CYCLE = "E0506" in "lama" {
        wrong: "type list = int * list\ndefine main : () = ()",
        right: "type list = [int] int\ndefine third (items: list) : int = items 3\n\
                define square (n: int) : int = n * n\ndefine main : int = third square",
    }

    /// A run evaluates the definition called `main`. It has no parameters, and gives `()`, or an `int` that becomes
    /// the exit status.
    MAIN = "E0507" in "lama" { wrong: "define start : () = print_int 1", right: "define main : () = print_int 1" }

    /// The built-in operators are `* / + - < > <= >= == != && || ^ and or xor`; any other needs a `defop`. Signs with no
    /// space between them are a single operator, and `=` only binds a name.
    UNKNOWN_OPERATOR = "E0508" in "lama" {
        wrong: "define main : int = read % 2",
        right: "defop % left 1 (a: int) (b: int) : int = a - a / b * b\ndefine main : int = read % 2",
    }

    /// Every operator stands between two operands, and a literal has no sign. Negate with `(0 - n)`, and turn a `bool`
    /// around with `(b == false)`.
    UNARY_OPERATOR = "E0509" in "lama" {
        wrong: "define main : () = print_int (-5)",
        right: "define main : () = print_int (0 - 5)",
    }

    /// Two operators of one level stand on either side of an operand, and one groups to the left while the other
    /// groups to the right. Brackets say which gets it.
    COMPETING_OPERATORS = "E0510" in "lama" {
        wrong: "defop ++ right 2 (a: int) (b: int) : int = a * 10 + b\ndefine main : int = 1 + 2 ++ 3",
        right: "defop ++ right 2 (a: int) (b: int) : int = a * 10 + b\ndefine main : int = 1 + (2 ++ 3)",
    }

    /// `defop` is followed by the operator, `left` or `right`, a level from 0 to 99, and exactly two parameters. The
    /// operator is a name, or any run of signs but a lone `=` or `:`.
    OPERATOR_DEFINITION = "E0511" in "lama" {
        wrong: "defop ++ (a: int) (b: int) : int = a * 10 + b\ndefine main : int = 1 ++ 2",
        right: "defop ++ left 2 (a: int) (b: int) : int = a * 10 + b\ndefine main : int = 1 ++ 2",
    }

    /// A name that `defop` defines is an operator in the whole file. It stands between two operands, and cannot also
    /// name a value, a parameter or a type.
    OPERATOR_AS_NAME = "E0512" in "lama" {
        wrong: "defop plus left 2 (a: int) (b: int) : int = a + b\ndefine main : int = plus 1 2",
        right: "defop plus left 2 (a: int) (b: int) : int = a + b\ndefine main : int = 1 plus 2",
    }

    /// A function's type lists the parameters in square brackets, and then the result: `[int bool] int`.
    ARROW_TYPE = "E0513" in "lama" {
        wrong: "define at_one (f: int -> ()) : () = f 1\ndefine main : () = at_one print_int",
        right: "define at_one (f: [int] ()) : () = f 1\ndefine main : () = at_one print_int",
    }

    /// `let` is an expression with two halves, `let name = value in body`. Neither a new line nor a `;` ends the first.
    MISSING_IN = "E0514" in "lama" {
        wrong: "define main : int =\n  let n = read\n  n * n",
        right: "define main : int =\n  let n = read in\n  n * n",
    }

    /// `if` is an expression, so it needs a value in either case: `if test then a else b`. Where there is nothing to
    /// do, write `else ()`. An `else` takes in all that follows it, so put the `if` in brackets to go on after it.
    INCOMPLETE_IF = "E0515" in "lama" {
        wrong: "define main : () =\n  if read > 0 then print_int 1;\n  print_int 2",
        right: "define main : () =\n  (if read > 0 then print_int 1 else ());\n  print_int 2",
    }

    /// Every function is defined at the top of the file, as `define name (parameter: type) … : type = body`, with a pair
    /// of brackets for each parameter and every type written out. It can call itself without further ado. To make a
    /// function while the program runs, give a defined one fewer arguments than it takes.
    FUNCTION_DEFINITION = "E0516" in "lama" {
        wrong: "define main : int = let square x = x * x in square 3",
        right: "define square (x: int) : int = x * x\ndefine main : int = square 3",
    }

    /// `;` stands between two expressions: it drops the value of the first and gives that of the second. None follows
    /// the last.
    TRAILING_SEMICOLON = "E0517" in "lama" {
        wrong: "define main : () = print_int 1; print_int 2;",
        right: "define main : () = print_int 1; print_int 2",
    }

    /// `type` names a tuple, a function or a basic type. There are no variants, constructors or records. A tuple whose
    /// first field says which case it is can stand for a variant.
    FOREIGN_TYPE = "E0518" in "lama" {
        wrong: "type answer = Nothing | Just of int\ndefine main : () = ()",
        right: "type answer = bool * int\ndefine nothing : answer = false, 0\n\
                define main : () = let found, _ = nothing in print_bool found",
    }

    /// The program that embeds quintet supplies this function, but it takes or gives a float or a string, and lama has
    /// neither. The host has to offer one that works with integers or booleans.
    HOST_TYPE = "E0519"

    /// Indentation means nothing, and an `else` takes in all that follows it, past any `;`. So this line runs only when
    /// the test fails. Put the `if` in brackets to end it sooner. If the line does belong to the `else`, indent it, or
    /// break the line straight after the `else`.
    REACHING_ELSE = "W0501" in "lama" {
        wrong: "define main : () =\n  if read > 0 then print_int 1 else ();\n  print_int 2",
        right: "define main : () =\n  (if read > 0 then print_int 1 else ());\n  print_int 2",
    }
}
