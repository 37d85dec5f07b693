//! What each view does when it is pointed at, clicked and typed into.

use serde_json::json;

use crate::browser::Browser;

const AREA: &str = "\
define area (w : int) (h : int) : int =
  let inner = w * h in
  inner / 7 + w
define main : () = print_int (area read read)
";
const FIB: &str = "fib(n) {\n  if n < 2 { return n }\n  else { return fib(n - 1) + fib(n - 2) }\n}\n";

#[test]
fn pointing_works_both_ways() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("area.lama", AREA);
    for (view, product) in
        [("Tokens", "*"), ("Tree", "*"), ("Core", " * "), ("SSA", " * "), ("Assembly", "mul"), ("C", " * ")]
    {
        browser.show(view);
        browser.hover(".line .operator", "*");
        let became = browser.texts(".row.exact");
        let row = became.iter().find(|row| row.contains(product)).unwrap_or_else(|| panic!("{view}: {became:?}"));

        browser.hover("h1", "");
        assert_eq!(browser.text(".exact, .near"), "", "{view}");
        browser.hover(".row[data-line='2']", row.trim());
        assert_eq!(browser.text(".line.near"), "  let inner = w * h in", "{view}");
        assert!(browser.text(".line .exact").contains('*'), "{view}");
    }

    // A click pins the place, through a change of view.
    browser.click(".line .operator", "/");
    browser.click("#tabs button", "Core");
    assert!(browser.text(".row.exact").contains("inner / 7"));
}

#[test]
fn the_keyboard_points_and_folds() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("fib.dsl", FIB);
    browser.press("Tab Tab Tab ArrowDown ArrowDown ArrowRight ArrowRight ArrowRight");
    assert_eq!(browser.text(".line .exact"), "<");
    assert!(browser.text(".row.exact").contains(" < 2"));

    browser.press("Escape Tab Home ArrowRight");
    assert_eq!(browser.text("#tabs [aria-selected=true]"), "Tree");
    let whole = browser.texts(".row:not([hidden])");
    browser.press("Tab Tab Tab ArrowDown ArrowDown ArrowDown");
    assert_eq!(browser.text(".row.current"), "body");
    browser.press("ArrowLeft");
    assert_eq!(browser.texts(".row:not([hidden])"), ["function fib", "parameter n", "body"]);
    browser.hover(".line .operator", "+");
    assert_eq!(browser.text(".row.exact"), "body", "what is folded away is marked by its fold");
    browser.press("Enter");
    assert_eq!(browser.texts(".row:not([hidden])"), whole);
    browser.click(".twisty", "");
    assert_eq!(browser.texts(".row:not([hidden])"), ["function fib"]);
}

#[test]
fn a_pass_shows_only_what_it_changed() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("f.dsl", "main(a, b) { return f(a + 0, b + 1, a - b) }\nf(x, y, z) { return x + f(y, z, x) }");
    browser.click(".steps button", "tidy");
    assert!(browser.text(".intro").contains("Folds constants"));
    let trimmed = |rows: Vec<String>| rows.iter().map(|row| row.trim().to_owned()).collect::<Vec<_>>();
    assert_eq!(trimmed(browser.texts(".removed")), ["%3 = a.1 + 0", "tail call f(%3, %4, %5)"]);
    assert_eq!(trimmed(browser.texts(".added")), ["tail call f(a.1, %4, %5)"]);
    assert_eq!(browser.texts("mark"), ["%3", "a.1"]);

    browser.explore("fib.dsl", FIB);
    browser.click(".steps button", "memoise");
    assert!(browser.text(".remarks").contains("fib remembers its results"));
}

#[test]
fn to_swap_operands_is_no_change() {
    let Some(mut browser) = Browser::start() else { return };
    let lists_tidy = |browser: &mut Browser| browser.texts(".steps .pass").contains(&"tidy".to_owned());
    browser.explore("sum.dsl", "main(a, b) { return b + a }");
    assert!(!lists_tidy(&mut browser));
    assert!(browser.text(".rail .aside").contains("tidy"));
    browser.click(".steps button", "inline");
    assert!(browser.text(".step").contains("a.1 + b.2"), "later steps start from the swapped version");

    browser.explore("sum.dsl", "main(a, b) { return b + 0 }");
    assert!(lists_tidy(&mut browser));
}

#[test]
fn the_start_of_a_run_is_added_by_roots() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("fib.dsl", FIB);
    browser.click(".steps button", "lower");
    assert!(browser.text(".step").contains("fib") && !browser.text(".step").contains("quintet.start"));
    browser.click(".steps button", "roots");
    assert!(browser.text(".added").contains("quintet.start"));
}

#[test]
fn the_runtime_is_hidden_unless_asked_for() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("fib.dsl", FIB);
    browser.click(".steps button", "expand");
    for (view, heading) in [("Passes", "h4"), ("Graph", "#graph-function"), ("SSA", ".listing .row:first-child")] {
        browser.show(view);
        assert!(!browser.text(heading).contains("flush"), "{view}");
        browser.click("#runtime", "");
        assert!(browser.text(heading).contains("flush"), "{view}");
        browser.click("#runtime", "");
    }
}

#[test]
fn a_graph_shows_its_loops() {
    let Some(mut browser) = Browser::start() else { return };
    browser.explore("nested.nx", "rep 3 { rep 4 { print 1; } print 2; } print 3;");
    browser.show("Graph");
    assert_eq!(browser.texts(".loop"), ["loop", "inner loop"]);
    assert_eq!(browser.texts(".edge.is-back").len(), 2);
    assert!(browser.text(".block[data-depth='2']").contains("print_integer(1)"));
    assert!(browser.text(".block[data-depth='1']").contains("print_integer(2)"));
    assert!(browser.text(".block:not([data-depth])").contains("print_integer(3)"));
}

#[test]
fn a_run_can_fail_be_stopped_and_start_again() {
    let Some(mut browser) = Browser::start() else { return };
    let program = "input word; echo word + \"\\n\"; while (word == \"spin\") { }\n\
        while (word == \"chatter\") { echo \"and on\\n\"; }\necho \"é\"; echo 6 / word;";
    assert_eq!(browser.explore("word.fnc", program), 0);
    browser.show("Run");
    browser.fill("#input", "spin");
    browser.click("#run", "");
    browser.wait_until("$('#output')[0].textContent === 'spin\\n'");
    browser.show("Core");
    browser.show("Run");
    assert_eq!(browser.text("#outcome"), "Running…");
    browser.click("#stop", "");
    assert_eq!(browser.text("#outcome"), "Stopped.");

    assert!(browser.run("", "chatter").contains("the output is longer"));
    assert_eq!(browser.text("#output").lines().count(), 20_000);
    assert!(browser.run("", "0").starts_with("Ended with status 70"));
    assert_eq!(browser.text("#output"), "0\néword.fnc:3:18: error: division by zero\n");
    assert_eq!(browser.text(".line .exact"), "/");
    assert!(browser.run("", "2").starts_with("Ended with status 0"));
    assert_eq!(browser.text("#output"), "2\né3");

    browser.explore("down.dsl", "down(n) { return down(down(n + 1)) - n }");
    assert!(browser.run("1 2", "").starts_with("Ended with status 2"));
    assert!(browser.text("#output").contains("takes 1 argument"));
    assert!(browser.run("-1", "").contains("stack overflow"));

    browser.explore("two.dsl", "f(n) { return n }\ng(n) { return n + 1 }");
    browser.show("Run");
    assert!(browser.text(".notice").contains("--entry"));
}

#[test]
fn it_fits_a_phone_and_follows_the_colour_scheme() {
    let Some(mut browser) = Browser::start() else { return };
    browser.resize(360, 700);
    browser.explore("a_file_with_a_name_that_is_too_long_for_a_phone.dsl", FIB);
    for view in browser.texts("#tabs button") {
        browser.click("#tabs button", &view);
        browser.show(&view);
        let outside = "$('header > *, #tabs button, .scroll, .toolbar > *, .run > *')
            .filter((it) => it.getBoundingClientRect().right > 360).map((it) => it.outerHTML).join()";
        assert_eq!(browser.evaluate(outside), "", "{view}");
    }

    let is_dark = "parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128";
    for (scheme, label) in [("light", "Dark"), ("dark", "Light")] {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        browser.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        browser.wait_until(&format!("$('#theme')[0].textContent === '{label}'"));
        assert_eq!(browser.evaluate(is_dark), scheme == "dark");
    }
    browser.click("#theme", "Light");
    assert_eq!(browser.evaluate(is_dark), false);
}
