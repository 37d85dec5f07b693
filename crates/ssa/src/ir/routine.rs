//! The functions of the runtime that compiled code calls. `table` has their types and effects.

macro_rules! routines {
    ($($(#[$doc:meta])* $routine:ident = $name:literal;)*) => {
        /// A function of the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Routine {
            $($(#[$doc])* $routine,)*
        }

        impl Routine {
            /// Every one.
            pub const ALL: &[Routine] = &[$(Routine::$routine,)*];

            /// Its name in the runtime's source.
            pub fn name(self) -> &'static str {
                match self { $(Routine::$routine => $name,)* }
            }
        }
    };
}

routines! {
    /// `(message)`: ends the run with an error at this instruction's place.
    Fail = "fail_at";
    /// `(count, usage, address)`: reads the command line's integers to that address.
    ReadArguments = "read_arguments";
    /// `(usage)`: ends the run if the command line has any arguments.
    RefuseArguments = "refuse_arguments";
    /// `()`: writes what is in the output buffer.
    Flush = "flush";
    /// `()`: the same, and quick if that is nothing.
    FlushIfNeeded = "flush_if_needed";
    /// `()`: fails if an object is still allocated.
    CheckLeaks = "check_leaks";
    /// `(object)`: fails if it has been freed.
    CheckAlive = "check_alive";
    /// `()`: takes one unit of fuel, or fails at this instruction's place.
    Burn = "burn_fuel";
    /// `(status)`: flushes the output, and ends the run with the low 8 bits.
    Exit = "end_run";

    /// `(string)`.
    PrintString = "print_string";
    /// `(integer)`.
    PrintInt = "print_integer";
    /// `(float)`.
    PrintFloat = "print_float";
    /// `(integer)`.
    PrintByte = "put_byte";
    /// `() -> string`.
    ReadLine = "next_line";
    /// `() -> integer`, or an error at this instruction's place.
    ReadInt = "next_integer";
    /// `() -> integer`.
    ReadByte = "next_byte";
    /// `() -> integer`: with no byte-order mark and no CR dropped.
    ReadRaw = "next_raw_byte";

    /// `(float) -> float`.
    Sin = "sine";
    /// `(float) -> float`.
    Cos = "cosine";
    /// `(float) -> float`.
    Atan = "arctangent";
    /// `(float) -> float`.
    Exp = "exponential";
    /// `(float) -> float`.
    Log = "logarithm";

    /// `(string, string) -> string`: takes the first, and appends in place if nothing else owns it.
    Append = "append";
    /// `(string, integer) -> string`: the same, with the integer in decimal.
    AppendInt = "append_integer";
    /// `(string, float) -> string`: the same, with the fewest digits that read back.
    AppendFloat = "append_float";
    /// `(string, float, digits) -> string`: the same, with that many after the point. They have been checked to be at
    /// most [`Routine::MOST_DIGITS`].
    AppendFixed = "append_fixed";
    /// `(string, integer) -> string`: the same, with the low 8 bits as one byte.
    AppendByte = "append_byte";
    /// `(string, start, end) -> string`. It has been checked that `start <= end <= length`, all unsigned.
    Substring = "part_of";
    /// `(string, string) -> 1 or 0`.
    Equal = "strings_equal";
    /// `(string, string) -> integer`: below, at or above 0 as the first sorts before, with or after the second.
    Compare = "compare_strings";
    /// `(string) -> (1 or 0, integer)`.
    ParseInt = "parse_integer";
    /// `(string) -> (1 or 0, float)`.
    ParseFloat = "parse_decimal";
    /// `(string, array or bytes) -> integer`.
    Length = "length_of";
    /// `(string, index) -> integer`. The index has been checked.
    GetByte = "byte_at";
    /// `(literal, index) -> integer`: a word of a literal that is a table. The index is inside it.
    LookUp = "look_up";

    /// `(length) -> bytes`. The length has been checked.
    NewBytes = "make_bytes";
    /// `(bytes, index) -> integer`. The index has been checked.
    GetMutableByte = "get_byte";
    /// `(bytes, index, integer)`. The index has been checked.
    SetByte = "set_byte";
    /// `(bytes) -> string`: a copy.
    CopyBytes = "copy_bytes";
    /// `(struct or array)`: has it looked at whenever cycles are collected, since an assignment to it may close one.
    Suspect = "suspect";

    /// `(object)`: counts one more owner.
    Retain = "retain";
    /// `(object, count)`: counts that many more owners.
    RetainMany = "retain_many";
    /// `(object)`: counts one owner less, and frees it after the last.
    Release = "release";
    /// `(bytes, fields that are objects) -> object`.
    NewRecord = "new_record";
    /// `(bytes, shape) -> object`: a struct or a case, whose fields are yet to be written.
    NewCell = "new_cell";
    /// `(length, words of an item, objects of an item) -> object`: an array, whose items are yet to be written.
    NewItems = "new_items";
    /// `(length, words of an item) -> object`: an array of zeros.
    NewZeros = "new_zeros";
    /// `(address, length) -> object`: a string with a copy of a host's bytes.
    CopyString = "copy_string";
    /// `(address, length) -> object`: an array with a copy of a host's words.
    CopyWords = "copy_words";
    /// `(string) -> address`: that of its bytes, for a host to read.
    AddressOfBytes = "address_of_bytes";
    /// `(record, bytes)`: frees it, and leaves its fields alone.
    FreeRecord = "free_record";
    /// `(bytes) -> address`: memory that counts as stack.
    NewFrame = "new_frame";
    /// `(address, bytes)`.
    FreeFrame = "free_frame";
    /// `(words, objects) -> address`: a frame whose first words are slots, each of which may own an object.
    OpenFrame = "open_frame";
    /// `(address, words, objects)`.
    CloseFrame = "close_frame";
    /// `(frame, offset) -> object`.
    GetSlot = "get_slot";
    /// `(frame, offset) -> object`: and empties the slot.
    TakeSlot = "take_slot";
    /// `(frame, offset, object)`.
    SetSlot = "set_slot";

    /// `(table, keys, results) -> address`: where the results for the table's current key are, or 0.
    Recall = "recall";
    /// `(table, keys, results)`: keeps the table's current results under its current key.
    Remember = "remember";
    /// `(table, keys, results) -> address`: as `Recall`, for a table that has to pay its way.
    RecallOnTrial = "recall_on_trial";
    /// `(table, keys, results, clock before the call)`: as `Remember`, for a table that has to pay its way.
    RememberOnTrial = "remember_on_trial";
    /// `(pending calls, table, keys)`: puts the table's current key and its clock by, while a call works out the results.
    BeginCall = "begin_call";
    /// `(pending calls, table, keys) -> clock`: brings back the latest key that was put by. Gives -1 if it is lost.
    EndCall = "end_call";

    /// `(address, dimension, count)`: multiplies the vector there, that many times, by the matrix after it.
    ApplyMatrix = "apply_matrix";
}

impl Routine {
    /// The most digits that [`Routine::AppendFixed`] writes after the point.
    pub const MOST_DIGITS: i64 = 1100;

    /// Whether the runtime's function has one more parameter, for the place to blame.
    pub fn takes_site(self) -> bool {
        matches!(self, Routine::Fail | Routine::ReadInt | Routine::Burn)
    }
}
