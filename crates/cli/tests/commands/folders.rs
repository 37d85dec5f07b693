//! `check` and `fmt` on folders.

use crate::Desk;

/// The files that `check` finds errors in, in its order.
fn checked(desk: &Desk, words: &str) -> Vec<String> {
    let errors = desk.call(&format!("check --message-format short {words}")).errors;
    errors.lines().map(|line| line.split(':').next().unwrap().replace('\\', "/")).collect()
}

#[test]
fn check_takes_the_known_endings_in_order_and_passes_hidden_folders() {
    let names = ["w/z.nx", "w/b/c/D.NX", "w/a.nx/inner.nx", "w/.git/x.nx", "w/notes.txt", "w/._z.nx", "w/.own.nx"];
    let desk = Desk::with(&names.map(|name| (name, "print y;")));
    desk.write("w/y.fnc", "echo y;");
    assert_eq!(checked(&desk, "w"), ["w/.own.nx", "w/a.nx/inner.nx", "w/b/c/D.NX", "w/y.fnc", "w/z.nx"]);
    assert_eq!(checked(&desk, "w/.git w/z.nx"), ["w/.git/x.nx", "w/z.nx"]);
    assert_eq!(checked(&desk, ". --lang fnc"), ["./w/y.fnc"]);
    assert_eq!(checked(&desk, "w --lang fnc-table"), ["w/y.fnc"]);
    desk.call("check w").fails(1, "z.nx");
    desk.call("check w --lang cobol").fails(2, "unknown language");
    desk.call("check w --lang lama").fails(0, "found no source in `w`");
}

#[test]
fn fmt_takes_what_it_can_format_whatever_becomes_of_the_rest() {
    let desk = Desk::with(&[("a.qir", "quintet-core 1"), ("b/c.nx", "print  1;"), (".d/e.nx", "print  1;")]);
    assert_eq!(desk.call("fmt --check .").status, 1);
    desk.call("fmt .").prints("");
    assert_eq!([desk.read("b/c.nx"), desk.read(".d/e.nx")].concat(), b"print 1;\nprint  1;");

    desk.write("b/broken.nx", "print");
    desk.write("b/c.nx", "print  2;");
    desk.call("fmt b").fails(1, "broken.nx");
    assert_eq!(desk.read("b/c.nx"), b"print 2;\n");
}

#[test]
#[cfg(unix)]
fn links_and_pipes_neither_repeat_a_file_nor_stop_the_walk() {
    let desk = Desk::with(&[("w/real.nx", "print y;"), ("outside", "print y;")]);
    let links = [
        (".", "w/circle"),
        ("real.nx", "w/again.nx"),
        ("gone", "w/.#real.nx"),
        ("../outside", "w/far.nx"),
        ("w", "door"),
    ];
    for (target, link) in links {
        std::os::unix::fs::symlink(target, desk.0.path().join(link)).unwrap();
    }
    nix::unistd::mkfifo(&desk.0.path().join("w/pipe.nx"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    assert_eq!(checked(&desk, "w"), ["w/far.nx", "w/real.nx"]);
    assert_eq!(checked(&desk, "door"), ["door/far.nx", "door/real.nx"]);
}
