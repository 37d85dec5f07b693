//! Sources with errors, with text that looks like markup, and of great size.

use crate::browser::Browser;

#[test]
fn errors_are_shown_in_place() {
    let Some(mut browser) = Browser::start() else { return };
    assert_eq!(browser.explore("slip.fnc", "total = 1;\necho \"😀\" + totl;\necho total"), 1);
    assert_eq!(browser.texts("#tabs button"), ["Errors", "Tokens", "Tree"]);
    assert!(browser.text(".line[data-line='3'] + .message").contains(';'));
    assert_eq!(browser.texts(".line[data-line='3'] .wedge").len(), 1);
    assert!(browser.text(".report").contains("slip.fnc:3:11"));

    assert_eq!(browser.explore("slip.fnc", "total = 1;\necho \"😀\" + totl;"), 1);
    assert_eq!(browser.text(".under-error"), "totl");
    assert!(browser.text(".line[data-line='2'] + .message").contains("did you mean total?"));

    for text in ["", "\0\0\0\u{1}", "\n\n(", "(+ 1\n"] {
        assert_eq!(browser.explore("nothing.calc", text), 1);
        assert!(!browser.texts("#source .message").is_empty(), "{text:?}");
    }
}

#[test]
fn source_text_stays_text() {
    let Some(mut browser) = Browser::start() else { return };
    let markup = "</script><!--<script><img src=x onerror=alert(1)>&amp;]]>$&/* WORKER */";
    let program = format!("echo \"{markup}\"; // \"DATA\" \u{1b}[0m\u{202e}\u{2028}\nunused = 1;");
    assert_eq!(browser.explore(&format!("{markup}\u{7}.fnc"), &program), 0);
    assert_eq!(browser.text("h1"), format!("{markup}\\u{{7}}.fnc"));
    assert_eq!(browser.texts(".line")[0], format!("echo \"{markup}\"; // \"DATA\" \\u{{1b}}[0m\\u{{202e}}\\u{{2028}}"));
    for view in browser.texts("#tabs button") {
        browser.show(&view);
        assert_eq!(browser.texts("img, main script").len(), 0, "{view}");
    }
    browser.show("Core");
    assert!(browser.text("#stage").contains(markup));
    browser.run("", "");
    assert_eq!(browser.text("#output"), markup);
}

#[test]
fn large_stages_are_cut_with_a_notice() {
    let Some(mut browser) = Browser::start() else { return };
    // Output that is known would be joined into one string.
    let prints: String = (0..9000).map(|number| format!("print {number} + x;\n")).collect();
    let long = format!("let x be 0; rep 2 {{ x be 1 - x; {prints}}}");
    assert_eq!(browser.explore("long.nx", &long), 0);
    assert_eq!(browser.texts(".line").len(), 5000);
    assert!(browser.text("#source .notice").contains("cut here"));
    for view in ["Tokens", "Tree", "Core", "Passes", "Graph", "SSA", "Assembly", "C"] {
        browser.show(view);
        assert!(browser.text("#stage .notice").contains("too"), "{view}");
    }
    browser.run("", "");
    assert!(browser.text("#output").ends_with("8998\n8999\n"), "the whole program runs");

    assert_eq!(browser.explore("late.nx", &(long + "print nothing;")), 1);
    assert!(browser.text(".report").contains("9001 | }print nothing;"));

    assert_eq!(browser.explore("deep.calc", &format!("{}1{}", "(+ 1 ".repeat(3000), ")".repeat(3000))), 0);
    browser.show("Tree");
    assert!(browser.text(".tree").contains("[3000]"));
}
