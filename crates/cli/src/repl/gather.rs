//! Finds the lines that make up an entry.
//!
//! Only the parser can tell whether an entry is over, and to parse all of it after each line would take quadratic time.
//! So a line that plainly leaves it open, as one inside a bracket does, is not parsed with the rest at all. For the
//! other lines a long entry has a *stand-in*: its text without comment lines, and without the lines that only led back
//! to an earlier [`State`].

use quintet::lang::prompt::{Ending, Prompt};
use quintet::source::Source;

use super::console::{Keyboard, Line};
use super::entry::{Entry, State};
use super::memory::Memory;
use crate::failure::Failure;

/// Up to this many bytes no code is left out of the stand-in. More would make each line of a long entry cost more.
const SHORT: usize = 1000;

pub struct Gatherer<'a> {
    pub language: &'a dyn Prompt,
    pub memory: &'a Memory,
    pub keyboard: &'a mut Keyboard,
    /// What a terminal shows before each line after the first.
    pub prompt: &'a str,
}

/// The lines so far.
struct Lines {
    text: String,
    stand_in: String,
    /// The state at each place where the stand-in has been parsed, with its length there.
    states: Vec<(State, usize)>,
    /// How much of the text is known not to read input, or nothing if it may.
    inputless: Option<usize>,
}

impl Gatherer<'_> {
    /// The entry that starts with this line, unless Ctrl-C abandons it.
    pub fn gather(&mut self, first: String) -> Result<Option<Entry>, Failure> {
        let mut entry = self.read(&first);
        let mut lines = Lines { stand_in: first.clone(), text: first, states: Vec::new(), inputless: Some(0) };
        // Whether the stand-in has lines that the entry has not, and is known to stop short.
        let mut is_ahead = false;
        loop {
            let ending = if is_ahead { Ending::Incomplete } else { entry.reading.ending };
            let next = match ending {
                Ending::Incomplete => self.keyboard.source_line(self.prompt)?,
                Ending::Extensible { is_likely } if self.keyboard.should_look_ahead(is_likely) => {
                    self.sequel(&entry, &mut lines)?
                }
                _ => Line::End,
            };
            match next {
                Line::Text(line) => {
                    lines.text.extend(["\n", &line]);
                    let alone = self.read(&line);
                    if alone.is_blank() && !entry.is_in_text() {
                        continue;
                    }
                    lines.stand_in.extend(["\n", &line]);
                    is_ahead = entry.stays_open(&alone);
                    if !is_ahead {
                        entry = self.read(&lines.stand_in);
                        if lines.shorten(entry.state(self.language)) {
                            entry = self.read(&lines.stand_in);
                        }
                    }
                }
                Line::End if !is_ahead && lines.stand_in.len() == lines.text.len() => return Ok(Some(entry)),
                Line::End => {
                    // The whole text has the last word.
                    entry = self.read(&lines.text);
                    if ending == Ending::Incomplete || [ending, Ending::Complete].contains(&entry.reading.ending) {
                        return Ok(Some(entry));
                    }
                    lines.stand_in.clone_from(&lines.text);
                    lines.states.clear();
                }
                Line::Interrupted => {
                    self.keyboard.remember(&lines.text);
                    return Ok(None);
                }
            }
        }
    }

    /// The next line of code, if it continues the entry; the comments before it then join the text. Otherwise they are
    /// all left unread.
    fn sequel(&mut self, entry: &Entry, lines: &mut Lines) -> Result<Line, Failure> {
        let mut comments: Vec<String> = Vec::new();
        loop {
            let line = match self.keyboard.peek(comments.len(), self.prompt)? {
                Line::Text(line) if !line.trim().is_empty() => line,
                Line::Text(_) if self.keyboard.is_terminal() && comments.is_empty() => {
                    // A blank line that only said "run it" would otherwise get a prompt of its own.
                    self.keyboard.take(1);
                    return Ok(Line::End);
                }
                Line::Text(_) | Line::End => return Ok(Line::End),
                Line::Interrupted => return Ok(Line::Interrupted),
            };
            let alone = self.read(&line);
            if alone.is_blank() {
                comments.push(line);
                continue;
            }
            if !self.language.continues(&entry.source, &alone.source) || self.is_data(&line, entry, lines) {
                return Ok(Line::End);
            }
            self.keyboard.take(comments.len() + 1);
            lines.text.extend(comments.iter().flat_map(|comment| ["\n", comment]));
            return Ok(Line::Text(line));
        }
    }

    /// Whether a line such as `-20` is for the entry to read. On a terminal, data is typed only once it is asked for.
    fn is_data(&self, line: &str, entry: &Entry, lines: &mut Lines) -> bool {
        let is_signed =
            line.strip_prefix(['-', '+']).is_some_and(|rest| rest.starts_with(|c: char| !c.is_whitespace()));
        let Some(word) = self.language.input_word() else { return false };
        if !is_signed || !entry.reading.has_code || self.keyboard.is_terminal() {
            return false;
        }
        if let Some(known) = lines.inputless {
            let rest = self.read(&lines.text[known..]);
            let may_read = self.memory.leads_to(word, rest.reading.tokens.iter().map(|it| rest.source.slice(it.span)));
            lines.inputless = (!may_read).then_some(lines.text.len());
        }
        lines.inputless.is_none()
    }

    fn read(&self, text: &str) -> Entry {
        Entry::read(Source::new("", text), self.language, self.memory)
    }
}

impl Lines {
    /// Notes the state at the end of the stand-in. If it has been in that state before, it goes back to there, and
    /// this gives `true`.
    fn shorten(&mut self, state: State) -> bool {
        match self.states.iter().position(|(earlier, _)| *earlier == state) {
            None => self.states.push((state, self.stand_in.len())),
            Some(index) if self.stand_in.len() > SHORT => {
                self.stand_in.truncate(self.states[index].1);
                self.states.truncate(index + 1);
                return true;
            }
            Some(_) => {}
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use quintet::core::Program;
    use quintet::lang::prompt::{Earlier, Reading};
    use quintet::source::Diagnostics;

    use super::*;

    /// A language that counts the bytes that it is given to look at.
    struct Counting(&'static dyn Prompt, AtomicUsize);

    impl Counting {
        fn given(&self, source: &Source) -> &dyn Prompt {
            self.1.fetch_add(source.text().len(), Ordering::Relaxed);
            self.0
        }
    }

    impl Prompt for Counting {
        fn read(&self, entry: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
            self.given(entry).read(entry, earlier, diagnostics)
        }

        fn translate(&self, _: &Source, _: &Earlier, _: &mut Diagnostics) -> Option<Program> {
            None
        }

        fn continues(&self, entry: &Source, line: &Source) -> bool {
            self.given(entry).continues(entry, line)
        }

        fn input_word(&self) -> Option<&'static str> {
            self.0.input_word()
        }

        fn nesting(&self) -> &'static [(&'static str, &'static str)] {
            self.0.nesting()
        }
    }

    /// How many bytes the language looks at to gather this text, which must be found to be one entry, and no more.
    fn work(language: &str, text: &str) -> usize {
        let counting = Counting(quintet::lang::by_name(language).unwrap().prompt().unwrap(), AtomicUsize::new(0));
        let mut keyboard = Keyboard::piped(Cursor::new(format!("{text}\n0\n")));
        let Ok(Line::Text(first)) = keyboard.source_line("") else { panic!("there is a first line") };
        let mut gatherer =
            Gatherer { language: &counting, memory: &Memory::default(), keyboard: &mut keyboard, prompt: "" };
        let Ok(Some(entry)) = gatherer.gather(first) else { panic!("there is an entry") };
        assert!(entry.source.text() == text, "{:.80?} ends after {} bytes", text, entry.source.text().len());
        counting.1.into_inner()
    }

    #[test]
    fn a_long_entry_is_not_parsed_again_for_each_line() {
        for (language, start, repeated, end) in [
            ("calc", "(+ 0", " 1 ; one\n", ")"),
            ("dsl", "f(a)\n", "// why\n", "{ return 1 }"),
            ("dsl", "1 +\n", "// why\n\n", "2"),
            ("nx", "rep 1 {\n", "rep (1) {\nx be x + 1;\n}\n", "}"),
            ("nx", "let x be 0\n", "+ 1\n# one\n-1\n", ";"),
            ("nx", "let x be\n", "# why\n", "1;"),
            ("fnc", "if (a == 0) echo 0;\n", "else if (a == 1) echo 1;\n", "else echo 2;"),
            ("fnc", "if (a == 0)\n echo 0;\n", "// or\nelse\nif (a == 1)\n echo 1;\n", "else echo 2;"),
            ("fnc", "if (a) {\n", "} else if (a) { if (b) echo 1;\n}\nelse if (a) {\n", "}"),
            ("fnc", "if (a) echo 0;\n", "// why\n", "else echo 2;"),
            ("fnc", "if (a) echo 0;\n", "// why\n|else if (a) echo 1;\n", "else echo 2;"),
            ("fnc", "x = 1 +\n", "// why\n|1\n+ ", "2;"),
            ("fnc", "x = 1\n", "-1\n", ";"),
            ("fnc", "echo \"\n", "if (a { line\n", "\";"),
            ("fnc", "while (a) {\n", "echo \"two\nlines\";\n", "}"),
            ("lama", "let x = 0 in\n", "let x = x + 1 in\nx;\n", "x"),
            ("lama", "let x = 0 in\n", "let x = x + 1\nin\nlet y =\nx\nin ", "x"),
            ("lama", "if a then 0\n", "else if a\nthen f 1\n", "else 2"),
            ("lama", "if a then if b then if c then 0\n", "else if a then 1\n", "else 2\nelse 3\nelse 4"),
            ("lama", "define f : int =\n", "  g 1\n  + (* and\n *) 2\n  ; ", "3"),
            ("lama", "define f : int = 1\n", "(* why *)\n", "+ 2"),
            ("lama", "(* (*\n", "*) text (*\n(* in\nside *)\n", "*)\n*) 1"),
        ] {
            // `|` separates parts that are repeated one after the other.
            let middle = |count| repeated.split('|').map(|part| part.repeat(count)).collect::<String>();
            let [short, long] = [250, 1000].map(|count| work(language, &[start, &middle(count), end].concat()));
            // Four times the lines would be sixteen times the work.
            assert!(long < 6 * short, "{language}, {repeated:?}: {short} bytes, and then {long}");
        }
    }
}
