//! `quintet repl` on a terminal. Each step waits for what the last one shows, so none depends on time.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::Desk;

/// Only a program that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// What the line editor writes as it starts on a line: it asks for pasted text to be marked.
const READY: &str = "\x1b[?2004h";

struct Terminal {
    child: Child,
    keys: File,
    shown: Receiver<u8>,
}

impl Terminal {
    fn start(desk: &Desk, language: &str) -> Terminal {
        let pty = openpty(&Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        // As a program that crashed may have left it.
        fcntl(&pty.slave, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let mut command = desk.command(&format!("repl --lang {language}"));
        command.env("XDG_STATE_HOME", desk.0.path()).env("TERM", "xterm").env("NO_COLOR", "1");
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (keys, (sender, shown)) = (File::from(pty.master), mpsc::channel());
        let screen = std::io::BufReader::new(keys.try_clone().unwrap());
        thread::spawn(move || screen.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        let mut terminal = Terminal { child, keys, shown };
        terminal.expect(":help");
        terminal
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Self {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            let Ok(byte) = self.shown.recv_timeout(PATIENCE) else {
                panic!("expected {text:?}, found {:?}", String::from_utf8_lossy(&seen))
            };
            seen.push(byte);
        }
        self
    }

    /// Waits for the next line to be edited, and types.
    #[track_caller]
    fn press(&mut self, keys: &str) -> &mut Self {
        self.expect(READY).keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// What Ctrl-C does while no line is being edited.
    fn interrupt(&mut self) -> &mut Self {
        kill(Pid::from_raw(self.child.id() as i32), Signal::SIGINT).unwrap();
        self
    }

    fn leave(&mut self) {
        assert!(self.press(CTRL_D).child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn ctrl_c_abandons_an_entry_that_is_typed_run_or_waiting_for_input() {
    let mut terminal = Terminal::start(&Desk::with(&[]), "fnc");
    terminal.press("x = 20 + 1\r").press("if (true) { x = 1;\r").press(CTRL_C);
    terminal.press("echo x * 2 + \"\\n\"; while true x = 2;\r").expect("42\r\n").interrupt().expect("interrupted");
    terminal.press("x = 3; input x;\r").press(CTRL_C).expect("interrupted");
    terminal.press("\x1b[200~input x;\nx = 4;\x1b[201~\r").press(CTRL_C).expect("interrupted");
    terminal.press("x + \"!\"\r").expect("\"21!\"\r\n").leave();
}

#[test]
fn input_keeps_its_question_and_an_if_waits_for_else() {
    let mut terminal = Terminal::start(&Desk::with(&[]), "fnc");
    terminal.press("echo 6 * 7 + \"? \"; input answer;\r").expect("42? ").press("yes\r").expect("42? ");
    terminal.press("if (ans\t == \"no\") echo 1;\r").press("else echo answer + answer;\r").expect("yesyes\r\n");
    terminal.press("if (true) echo answer + 1;\r").press("\r").expect("yes1\r\n").leave();
}

#[test]
fn history_recalls_whole_entries_in_a_later_session() {
    let desk = Desk::with(&[]);
    Terminal::start(&desk, "lama").press("6 *\r").press("7\r").expect("42 : int").leave();
    Terminal::start(&desk, "lama").press(&format!("{UP}0\r")).expect("420 : int").leave();
}

#[test]
fn pasted_lines_are_entered_one_by_one() {
    let paste = "\x1b[200~define f (x: int) : int =\n\tx\n\t* 2\nf read\nf 50\x1b[201~\r";
    Terminal::start(&Desk::with(&[]), "lama").press(paste).press("4\r").expect("8 : int\r\n100 : int\r\n").leave();
}
