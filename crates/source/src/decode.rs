//! From bytes as editors save them to UTF-8 with LF, and back.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const MARK: char = '\u{feff}';
const CTRL_Z: u8 = 0x1a;
/// How many bytes a guess about a file looks at.
const SAMPLE: usize = 4096;

/// How a file's characters were stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252: what is left when the bytes are none of the others.
    Windows1252,
}

/// How a file's lines ended, going by the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnd {
    /// `\n`.
    Lf,
    /// `\r\n`.
    CrLf,
    /// `\r`.
    Cr,
}

/// What decoding took away, so that it can be put back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub encoding: Encoding,
    pub line_end: LineEnd,
    has_mark: bool,
}

/// Clean UTF-8 keeps its allocation.
pub(crate) fn decode(bytes: Vec<u8>) -> (String, Encoding) {
    utf16(&bytes).unwrap_or_else(|| match String::from_utf8(bytes) {
        Ok(text) => (text, Encoding::Utf8),
        Err(error) => {
            let bytes = error.as_bytes();
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), Encoding::Windows1252)
        }
    })
}

fn utf16(bytes: &[u8]) -> Option<(String, Encoding)> {
    // A tool that appends Ctrl-Z appends one byte, whatever the encoding.
    let bytes = if bytes.len() % 2 == 1 { bytes.strip_suffix(&[CTRL_Z])? } else { bytes };
    let encoding = match bytes {
        [0xff, 0xfe, ..] => Encoding::Utf16Le,
        [0xfe, 0xff, ..] => Encoding::Utf16Be,
        _ => unmarked_byte_order(bytes)?,
    };
    let decoder = if encoding == Encoding::Utf16Le { UTF_16LE } else { UTF_16BE };
    Some((decoder.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned(), encoding))
}

/// Every program has ASCII signs, which UTF-16 pairs with a zero byte. Text in other encodings has hardly any zeros.
fn unmarked_byte_order(bytes: &[u8]) -> Option<Encoding> {
    memchr::memchr(0, bytes)?;
    let (mut little, mut big) = (0, 0);
    for pair in bytes.chunks_exact(2) {
        little += usize::from(matches!(pair, [1..0x80, 0]));
        big += usize::from(matches!(pair, [0, 1..0x80]));
    }
    let ascii = usize::max(little, big);
    let likely = ascii * 8 >= bytes.len() || ascii >= 3 && (is_binary(bytes) || str::from_utf8(bytes).is_err());
    likely.then_some(if little >= big { Encoding::Utf16Le } else { Encoding::Utf16Be })
}

/// Whether the bytes have more control codes than any text has.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..9 | 14..32)).count();
    controls >= 8 && controls * 16 > sample.len()
}

/// Drops a byte-order mark and a closing Ctrl-Z, and makes every line end LF.
pub(crate) fn normalise(mut text: String, encoding: Encoding) -> (String, Format) {
    let has_mark = text.starts_with(MARK);
    if has_mark {
        text.remove(0);
    }
    if let Some(kept) = text.trim_end_matches(['\r', '\n']).strip_suffix(char::from(CTRL_Z)) {
        text.truncate(kept.len());
    }
    let line_end = match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => LineEnd::CrLf,
        Some([b'\r', ..]) => LineEnd::Cr,
        _ => LineEnd::Lf,
    };
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    (text, Format { encoding, line_end, has_mark })
}

impl Format {
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let mut text = match self.line_end {
            LineEnd::Lf => text.to_owned(),
            LineEnd::CrLf => text.replace('\n', "\r\n"),
            LineEnd::Cr => text.replace('\n', "\r"),
        };
        if self.has_mark {
            text.insert(0, MARK);
        }
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => WINDOWS_1252.encode(&text).0.into_owned(),
        }
    }
}
