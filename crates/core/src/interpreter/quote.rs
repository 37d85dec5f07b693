//! How a run-time error shows a word that came from outside the program.

/// How much of a word is shown: enough for an integer that is a little too long, and no more than suits one line.
pub const QUOTED_BYTES: usize = 32;

/// The start of a word between backquotes, and then `...` if there is more of it.
///
/// A backslash, and each byte that is not printable ASCII, is written as `\xNN`. So no word can command a terminal, and
/// a sign that only looks like `-` or a digit shows as something else.
pub fn quote(word: &[u8]) -> String {
    let mut text = String::from("`");
    for &byte in word.iter().take(QUOTED_BYTES) {
        match byte {
            b' '..=b'~' if byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\x{byte:02X}"),
        }
    }
    text + if word.len() > QUOTED_BYTES { "`..." } else { "`" }
}
