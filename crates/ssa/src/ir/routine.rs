//! The functions of the runtime that compiled code calls, and what the optimiser may assume of each.

use super::Effects;

macro_rules! routines {
    ($($(#[$doc:meta])* $routine:ident = $name:literal, $results:literal, $($effect:ident)|+;)*) => {
        /// A function of the runtime. It only borrows the objects that it is given, unless it says otherwise.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Routine {
            $($(#[$doc])* $routine,)*
        }

        impl Routine {
            /// Its name in the runtime's source.
            pub fn name(self) -> &'static str {
                match self { $(Routine::$routine => $name,)* }
            }

            /// How many results it has.
            pub fn result_count(self) -> usize {
                match self { $(Routine::$routine => $results,)* }
            }

            /// What it may do, besides running out of memory.
            pub fn effects(self) -> Effects {
                match self { $(Routine::$routine => $(Effects::$effect)|+,)* }
            }
        }
    };
}

routines! {
    /// `(message)`: ends the run with an error at this instruction's place.
    Fail = "fail_at", 0, FAIL;
    /// `(count, usage, address)`: reads the command line's integers to that address.
    ReadArguments = "read_arguments", 0, WORLD;
    /// `(usage)`: ends the run if the command line has any arguments.
    RefuseArguments = "refuse_arguments", 0, WORLD;
    /// `()`: writes what is in the output buffer.
    Flush = "flush", 0, WORLD;
    /// `()`: the same, and quick if that is nothing.
    FlushIfNeeded = "flush_if_needed", 0, WORLD;
    /// `()`: fails if an object is still allocated.
    CheckLeaks = "check_leaks", 0, WORLD;

    /// `(string)`.
    PrintString = "print_string", 0, WORLD;
    /// `(integer)`.
    PrintInt = "print_integer", 0, WORLD;
    /// `(integer)`.
    PrintByte = "put_byte", 0, WORLD;
    /// `() -> string`.
    ReadLine = "next_line", 1, WORLD;
    /// `() -> integer`, or an error at this instruction's place.
    ReadInt = "next_integer", 1, WORLD | FAIL;
    /// `() -> integer`.
    ReadByte = "next_byte", 1, WORLD;

    /// `(string, string) -> string`: takes the first, and appends in place if nothing else owns it.
    Append = "append", 1, NONE;
    /// `(string, integer) -> string`: the same, with the integer in decimal.
    AppendInt = "append_integer", 1, NONE;
    /// `(string, string) -> 1 or 0`.
    Equal = "strings_equal", 1, NONE;
    /// `(string, string) -> integer`: below, at or above 0 as the first sorts before, with or after the second.
    Compare = "compare_strings", 1, NONE;
    /// `(string) -> (1 or 0, integer)`.
    ParseInt = "parse_integer", 2, NONE;
    /// `(string or array) -> integer`.
    Length = "length_of", 1, NONE;
    /// `(string, index) -> integer`. The index has been checked.
    GetByte = "byte_at", 1, NONE;
    /// `(literal, index) -> integer`: a word of a literal that is a table. The index is inside it.
    LookUp = "element_at", 1, NONE;

    /// `(length) -> array`. The length has been checked.
    NewArray = "make_array", 1, WORLD;
    /// `(array, index) -> integer`. The index has been checked.
    GetElement = "element_at", 1, WORLD;
    /// `(array, index, integer)`. The index has been checked.
    SetElement = "set_element", 0, WORLD;

    /// `(object)`: counts one more owner.
    Retain = "retain", 0, WORLD;
    /// `(object)`: counts one owner less, and frees it after the last.
    Release = "release", 0, WORLD;
    /// `(bytes, fields that are objects) -> object`.
    NewRecord = "new_record", 1, WORLD;
    /// `(record, bytes)`: frees it, and leaves its fields alone.
    FreeRecord = "free_record", 0, WORLD;
    /// `(bytes) -> address`: memory that counts as stack.
    NewFrame = "new_frame", 1, WORLD;
    /// `(address, bytes)`.
    FreeFrame = "free_frame", 0, WORLD;
    /// `(words, objects) -> address`: a frame whose first words are slots, each of which may own an object.
    OpenFrame = "open_frame", 1, WORLD;
    /// `(address, words, objects)`.
    CloseFrame = "close_frame", 0, WORLD;
    /// `(frame, offset) -> object`.
    GetSlot = "get_slot", 1, WORLD;
    /// `(frame, offset) -> object`: and empties the slot.
    TakeSlot = "take_slot", 1, WORLD;
    /// `(frame, offset, object)`.
    SetSlot = "set_slot", 0, WORLD;

    /// `(table, keys, results) -> address`: where the results for the table's current key are, or 0.
    Recall = "recall", 1, WORLD;
    /// `(table, keys, results)`: keeps the table's current results under its current key.
    Remember = "remember", 0, WORLD;
    /// `(table, keys, results) -> address`: as `Recall`, for a table that has to pay its way.
    RecallOnTrial = "recall_on_trial", 1, WORLD;
    /// `(table, keys, results, clock before the call)`: as `Remember`, for a table that has to pay its way.
    RememberOnTrial = "remember_on_trial", 0, WORLD;

    /// `(address, dimension, count)`: multiplies the vector there, that many times, by the matrix after it.
    ApplyMatrix = "apply_matrix", 0, WORLD;
}

impl Routine {
    /// Whether the runtime's function has one more parameter, for the place to blame.
    pub fn takes_site(self) -> bool {
        matches!(self, Routine::Fail | Routine::ReadInt)
    }
}
