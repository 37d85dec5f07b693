//! What a test program says of itself, in comments of its own language.
//!
//! | comment | meaning |
//! |---|---|
//! | `out: TEXT` | the next line of standard output |
//! | `out-raw: "JSON"` | these characters come next, with no newline added |
//! | `in: TEXT`, `in-raw: "JSON"` | the same for standard input |
//! | `args: WORDS` | arguments, and options such as `--entry f` |
//! | `status: N` | the exit status: by default 0, or 70 with `fails:` |
//! | `fails: [LINE:COLUMN:] TEXT` | a run-time error, at that place, whose message contains TEXT |
//! | `skip: MODE…` | modes that cannot recurse so deep, or would take too long |

use std::fs;
use std::path::PathBuf;
use std::process::Output;

use quintet::lang;
use quintet::source::{Source, TokenClass};

#[derive(Default)]
pub struct Expectations {
    pub path: PathBuf,
    pub input: String,
    /// Options that choose the language and the entry.
    pub source_options: Vec<String>,
    pub other_options: Vec<String>,
    pub args: Vec<String>,
    pub skip: Vec<String>,
    pub output: String,
    status: Option<i32>,
    failure: Option<String>,
}

impl Expectations {
    /// Nothing, if the file is in no language.
    pub fn read(path: PathBuf) -> Option<Expectations> {
        let language = lang::by_ending(path.extension()?.to_str()?)?;
        let source = Source::decode("", fs::read(&path).unwrap());
        let mut expectations = Expectations { path, ..Expectations::default() };
        let tokens = lang::analyse(language, &source).0.tokens();
        for comment in tokens.iter().filter(|token| token.class == TokenClass::Comment) {
            let comment = source.slice(comment.span);
            let bracketed = comment.strip_prefix("(*").and_then(|rest| rest.strip_suffix(" *)"));
            let text = bracketed.unwrap_or(comment.trim_start_matches([';', '#', '/']));
            if let Some((key, value)) = text.trim_start().split_once(':') {
                expectations.add(key, value.strip_prefix(' ').unwrap_or(value));
            }
        }
        Some(expectations)
    }

    fn add(&mut self, key: &str, value: &str) {
        let path = self.path.display();
        let raw = || serde_json::from_str::<String>(value).unwrap_or_else(|error| panic!("{path}: {value}: {error}"));
        let mut words = value.split_whitespace().map(str::to_owned);
        match key {
            "out" => self.output.extend([value, "\n"]),
            "out-raw" => self.output += &raw(),
            "in" => self.input.extend([value, "\n"]),
            "in-raw" => self.input += &raw(),
            "status" => self.status = Some(value.trim().parse().unwrap_or_else(|error| panic!("{path}: {error}"))),
            "fails" => self.failure = Some(value.to_owned()),
            "skip" => self.skip.extend(words),
            "args" => {
                while let Some(word) = words.next() {
                    match &*word {
                        "--lang" | "--entry" => self.source_options.extend([word].into_iter().chain(words.next())),
                        _ if word.starts_with("--") => {
                            self.other_options.extend([word].into_iter().chain(words.next()))
                        }
                        _ => self.args.push(word),
                    }
                }
            }
            _ => {}
        }
    }

    /// Compares a run with what is expected. Errors have other places in a program that was printed and read again.
    pub fn judge(&self, run: &Output, keeps_places: bool) -> Result<(), String> {
        let (output, errors) = (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
        let status = self.status.unwrap_or(if self.failure.is_some() { 70 } else { 0 });
        if run.status.code() != Some(status) {
            return Err(format!("expected status {status}, found {}\n{errors}", run.status));
        }
        if output != self.output {
            let same = output.lines().zip(self.output.lines()).take_while(|(found, wanted)| found == wanted).count();
            let [found, wanted] = [&*output, &self.output].map(|text| text.split_inclusive('\n').nth(same));
            return Err(format!("line {} of the output: expected {wanted:?}, found {found:?}", same + 1));
        }
        let last_error = errors.lines().rfind(|line| !line.contains(": warning["));
        let Some(failure) = &self.failure else {
            return last_error.filter(|_| status != 2).map_or(Ok(()), |_| Err(format!("unexpected errors:\n{errors}")));
        };
        let is_place = |text: &str| text.split(':').map(|number| number.parse::<u32>().is_ok()).eq([true, true]);
        let (start, words) = match failure.split_once(": ").filter(|(place, _)| is_place(place)) {
            Some((place, words)) if keeps_places => (format!("{}:{place}: error: ", self.path.display()), words),
            Some((_, words)) => (String::new(), words),
            None => (String::new(), &**failure),
        };
        match last_error {
            Some(line) if line.starts_with(&start) && line.contains(words) => Ok(()),
            _ => Err(format!("expected the error `{failure}`, found:\n{errors}")),
        }
    }
}
