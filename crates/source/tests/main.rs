//! Decoding, positions, suggestions and the bounds on diagnostics. The parser kit is tested through the languages.

use quintet_source::{
    Diagnostic, Diagnostics, Encoding, Position, Scopes, Source, Span, Symbols, closest, codes, stack,
};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_way_to_save_a_text_reads_alike_and_writes_back() {
    for text in [
        "7",
        "a = \"é€\";\nb\n",
        "// 这是一个很长很长很长很长很长很长很长很长的注释\nf()",
        "длина_стороны_квадрата(х){}",
    ] {
        for (mark, line_end) in
            ["", "\u{feff}"].into_iter().flat_map(|mark| ["\n", "\r\n", "\r"].map(|end| (mark, end)))
        {
            let saved = mark.to_owned() + &text.replace('\n', line_end);
            for bytes in [saved.clone().into_bytes(), utf16(&saved, u16::to_le_bytes), utf16(&saved, u16::to_be_bytes)]
            {
                let source = Source::decode("file", bytes.clone());
                assert_eq!((source.text(), source.problem()), (text, None));
                assert_eq!(source.encode(text), bytes);
            }
        }
    }
}

#[test]
fn other_bytes_are_windows_1252_with_a_warning() {
    let source = Source::decode("file", b"a\r\n\xe9\x80".to_vec());
    assert_eq!((source.text(), source.encoding()), ("a\né€", Encoding::Windows1252));
    assert!(source.problem().unwrap().short(&source).starts_with("file:2:1: warning[W0001]"));
    assert_eq!(source.encode(source.text()), b"a\r\n\xe9\x80");
}

#[test]
fn a_stray_zero_does_not_make_utf16() {
    assert_eq!(Source::decode("file", b"echo \"a\0b\"; ".to_vec()).text(), "echo \"a\0b\"; ");
}

#[test]
fn only_a_closing_ctrl_z_is_dropped() {
    assert_eq!(Source::new("file", "a\x1ab\n\x1a").text(), "a\x1ab\n");
    assert_eq!(Source::decode("file", [utf16("ab", u16::to_le_bytes), vec![0x1a]].concat()).text(), "ab");
}

#[test]
fn binary_and_oversized_files_are_refused() {
    let binary = Source::decode("file", (0..=255).collect());
    assert_eq!((binary.text(), binary.problem().unwrap().code), ("", codes::NOT_TEXT));
    let huge = Source::decode("file", vec![0; Source::MAX_BYTES + 1]);
    assert!(huge.problem().unwrap().render(&huge, false).contains("256 MiB"));
}

#[test]
fn columns_count_characters_or_utf16_units() {
    let source = Source::new("file", format!("ab\n{}x\n", "é𝛑".repeat(100)));
    let x = source.text().find('x').unwrap() as u32;
    assert_eq!(source.position(x), Position { line: 2, column: 201 });
    assert_eq!(source.utf16_position(x), (1, 300));
    assert_eq!(source.utf16_offset(1, 300), x);
    assert_eq!(source.utf16_offset(0, 99), 2);
    assert_eq!(source.utf16_offset(9, 0), source.span().end);
    assert_eq!(source.position(Span::NONE.start), Position { line: 3, column: 1 });
}

#[test]
fn suggestions_are_near_misses_only() {
    let names = ["total", "x", "if", "counter"];
    assert_eq!(closest("TOTAL", names), Some("total"));
    assert_eq!(closest("X", names), Some("x"));
    assert_eq!(closest("fi", names), Some("if"));
    assert_eq!(closest("cuonte", names), Some("counter"));
    assert_eq!(closest("y", names), None);
    assert_eq!(closest("title", names), None);
}

#[test]
fn texts_of_every_length_keep_their_own_symbols() {
    let texts: Vec<String> = (0..12).flat_map(|length| ["\0", "\x01", "é"].map(|it| it.repeat(length) + "a")).collect();
    let mut symbols = Symbols::default();
    assert_eq!(symbols.get(""), None);
    let interned: Vec<_> = texts.iter().map(|text| symbols.intern(text)).collect();
    for (text, symbol) in texts.iter().zip(interned) {
        assert_eq!((symbols.text(symbol), symbols.get(text)), (text.as_str(), Some(symbol)));
    }
}

#[test]
fn recursion_goes_on_past_the_room_that_was_assumed() {
    fn depth(levels: u32) -> u32 {
        let frame = std::hint::black_box([1; 256]);
        if levels == 0 { 0 } else { stack::grow(|| depth(levels - 1)) + frame[0] }
    }
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(|| {
        stack::assume_room(256 << 10);
        depth(20_000)
    });
    assert_eq!(thread.unwrap().join().unwrap(), 20_000);
}

#[test]
fn an_inner_scope_shadows_until_it_ends() {
    let name = Symbols::default().intern("name");
    let mut scopes = Scopes::default();
    assert_eq!(scopes.declare(name, 1), None);
    scopes.enter();
    assert_eq!((scopes.declare(name, 2), scopes.declare(name, 3), scopes.get(name)), (None, Some(2), Some(3)));
    scopes.leave();
    assert_eq!(scopes.get(name), Some(1));
}

#[test]
fn output_is_bounded_escaped_and_keeps_true_columns() {
    let source = Source::new("file", "\x1b\u{9b}\u{202e}é".repeat(10_000));
    let mut diagnostics = Diagnostics::new();
    for start in (0..1_000).rev().map(|place| place * 80) {
        let error = Diagnostic::new(codes::SYNTAX, Span::new(start, source.span().end), source.text());
        diagnostics.report(error.help(source.text()));
    }
    let rendered = diagnostics.render(&source, false);
    assert_eq!(diagnostics.error_count(), Diagnostics::LIMIT);
    assert!(rendered.len() < 64 << 10 && rendered.contains("file:1:38001") && rendered.contains("more not shown"));
    assert!(!rendered.contains(['\x1b', '\u{9b}', '\u{202e}']));
}
