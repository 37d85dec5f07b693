//! Messages on standard input and output, each a `Content-Length` header and so many bytes of JSON.
//!
//! `lsp_server`'s own connection ends at the first malformed message, and allocates whatever a header claims. This one
//! answers the message and reads on.

use std::io::{BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

use super::protocol::{self, Json, Refusal};
use crate::failure::Failure;
use crate::{streams, terminal};

/// A message, or why some bytes are none.
pub type Incoming = Result<Message, Unreadable>;

/// What is not a message of the protocol, with the `id` that it had, or null.
pub struct Unreadable {
    id: Value,
    refusal: Refusal,
}

impl Unreadable {
    fn new(code: ErrorCode, id: Value, message: impl ToString) -> Unreadable {
        Unreadable { id, refusal: Refusal::new(code, message) }
    }

    pub fn response(self) -> Json {
        protocol::response(self.id, Err(self.refusal))
    }
}

/// Reads on a thread of its own, so that an editor is never kept from writing.
pub fn listen() -> Result<Receiver<Incoming>, Failure> {
    let (sender, receiver) = mpsc::channel();
    let forward = move || {
        let mut input = BufReader::new(streams::input());
        while read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    };
    thread::Builder::new().spawn(forward).map_err(|error| Failure::call(format!("cannot start a thread: {error}")))?;
    Ok(receiver)
}

pub fn send(messages: Vec<Json>) -> Result<(), Failure> {
    messages
        .iter()
        .map(|message| message.get())
        .try_for_each(|body| terminal::print(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()))
}

/// Gives nothing once the input has ended.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let Some(length) = read_header(input)? else {
        return Some(Err(Unreadable::new(ErrorCode::ParseError, Value::Null, "a header has no valid Content-Length")));
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body).ok()? as u64 == length;
    replace_lone_surrogates(&mut body);
    // Some editors pass on the bytes of a file that is not in UTF-8.
    is_whole.then(|| parse(&String::from_utf8_lossy(&body)))
}

/// An editor's text may hold half of a UTF-16 pair, and a Rust string cannot. Each becomes U+FFFD, which is one column
/// wide too, so the editor's positions stay right.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escaped_unit = |bytes: &[u8]| {
        let digits = bytes.strip_prefix(br"\u")?.get(..4)?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let replace = |bytes: &mut [u8], replacement: &[u8]| {
        bytes[..replacement.len()].copy_from_slice(replacement);
        replacement.len()
    };
    let mut at = 0;
    while at < json.len() {
        let rest = &mut json[at..];
        at += match (escaped_unit(rest), &*rest) {
            (Some(0xd800..0xdc00), _) if matches!(escaped_unit(&rest[6..]), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => replace(rest, br"\ufffd"),
            // The same, not escaped but encoded as if it were a character.
            (_, [0xed, 0xa0..0xc0, 0x80..0xc0, ..]) => replace(rest, "\u{fffd}".as_bytes()),
            (_, [b'\\', ..]) => 2,
            _ => 1,
        };
    }
}

/// The length of the content, if the header has one.
fn read_header(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_fields) = (None, false);
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).to_ascii_lowercase();
        if line.trim().is_empty() && has_fields {
            return Some(length);
        }
        has_fields |= !line.trim().is_empty();
        // After a wrong length, the rest of that message stands before the field.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
    None
}

fn parse(body: &str) -> Incoming {
    let json: Value = serde_json::from_str(body)
        .map_err(|error| Unreadable::new(ErrorCode::ParseError, Value::Null, format!("this is not JSON: {error}")))?;
    let (id, is_object) = (json.get("id").cloned(), json.is_object());
    match serde_json::from_value(json) {
        Ok(Message::Notification(_)) if id.is_some() => {}
        Ok(message) if is_object => return Ok(message),
        _ => {}
    }
    let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
    let message = "a request is an object with a `method`, and a string or a 32-bit integer as its `id`";
    Err(Unreadable::new(ErrorCode::InvalidRequest, id, message))
}
