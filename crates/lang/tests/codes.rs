//! What `quintet explain` shows is true.

use quintet_lang::{analyse, by_name, codes};
use quintet_source::{Example, Source};

fn codes_of(language: &str, text: &str) -> Vec<&'static str> {
    let source = Source::new("example", text);
    analyse(by_name(language).unwrap(), &source).1.iter().map(|diagnostic| diagnostic.code.id).collect()
}

#[test]
fn each_wrong_example_gets_its_code_and_each_right_one_nothing() {
    for code in codes() {
        let Some(Example { language, wrong, right }) = code.example else { continue };
        assert_eq!(codes_of(language, wrong), [code.id], "{wrong}");
        assert_eq!(codes_of(language, right), [""; 0], "{right}");
    }
}

#[test]
fn no_two_codes_share_a_number() {
    for pair in codes().windows(2) {
        assert_ne!(pair[0].id, pair[1].id);
    }
}
