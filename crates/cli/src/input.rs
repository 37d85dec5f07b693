//! Where a source comes from, and which language it is in.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use quintet::Compiler;
use quintet::lang::Language;
use quintet::source::Source;

use crate::failure::{Failure, Outcome};
use crate::messages::MessageOptions;
use crate::{folders, languages, memory, streams};

// The options of every command that reads source. Were this a doc comment, it would become their description.
#[derive(clap::Args)]
pub struct SourceOptions {
    /// The language, where the file's ending does not tell it
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,

    /// The source itself, in place of FILE
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<OsString>,
}

/// One source, not yet read.
pub enum Input<'a> {
    File(&'a Path),
    Stdin,
    Text(&'a OsString),
}

impl SourceOptions {
    /// Whether the source is on the command line, so that no FILE is needed.
    pub fn has_text(&self) -> bool {
        self.text.is_some()
    }

    /// The sources that `-e` and these FILEs name. There is at least one.
    pub fn inputs<'a>(&'a self, files: &'a [PathBuf]) -> Result<Vec<Input<'a>>, Failure> {
        match (&self.text, files) {
            (None, []) => Err(Failure::call("no source: give a FILE, `-` for standard input, or `-e TEXT`")),
            (None, _) => {
                Ok(files.iter().map(|path| if path == "-" { Input::Stdin } else { Input::File(path) }).collect())
            }
            (Some(text), []) => Ok(vec![Input::Text(text)]),
            (Some(_), _) => Err(Failure::call("give either a FILE or `-e TEXT`, not both")),
        }
    }

    /// Does a job on every source, whatever becomes of the others, and gives the gravest status. A folder stands for
    /// its sources in the languages that suit the job.
    pub fn each_input(
        &self,
        files: &[PathBuf],
        suits: impl Fn(&dyn Language) -> bool,
        messages: &MessageOptions,
        job: impl Fn(&Input) -> Outcome,
    ) -> Outcome {
        let mut status = 0;
        let mut record = |outcome: Outcome| status = status.max(outcome.unwrap_or_else(Failure::report));
        for input in self.inputs(files)? {
            let Some(folder) = input.path().filter(|path| path.is_dir()) else {
                record(job(&input));
                continue;
            };
            let chosen = self.lang.as_deref().map(languages::compiler_for_name).transpose()?;
            // A variant such as `fnc-table` shares the endings of the language that it is named after.
            let is_chosen =
                |it: &dyn Language| chosen.as_ref().is_none_or(|own| own.language().name().starts_with(it.name()));
            let sources = folders::sources(folder, |language| is_chosen(language) && suits(language));
            if sources.is_empty() {
                messages.note(&format!("found no source in `{}`", folder.display()));
            }
            for path in sources {
                record(path.and_then(|path| job(&Input::File(&path))));
            }
        }
        Ok(status)
    }

    /// The one source of a command that takes no more.
    pub fn input<'a>(&'a self, file: &'a Option<PathBuf>) -> Result<Input<'a>, Failure> {
        Ok(self.inputs(file.as_slice())?.remove(0))
    }

    /// Reads a source, and finds the compiler for it.
    pub fn open(&self, input: &Input) -> Result<(Compiler<'static>, Source), Failure> {
        Ok((self.compiler(input)?, input.read()?))
    }

    pub fn compiler(&self, input: &Input) -> Result<Compiler<'static>, Failure> {
        let by_ending = input.path().and_then(languages::compiler_for_path);
        match (&self.lang, by_ending.or_else(|| languages::sole().map(Compiler::new))) {
            (Some(name), _) => languages::compiler_for_name(name),
            (None, Some(compiler)) => Ok(compiler),
            (None, None) => {
                if let Some(path) = input.path() {
                    path.metadata().map_err(|error| Failure::file("read", path, error))?;
                }
                let names = languages::names();
                let name = input.name();
                Err(Failure::Call(format!("cannot tell the language of `{name}`: pass `--lang` and one of {names}")))
            }
        }
    }
}

impl Input<'_> {
    pub fn path(&self) -> Option<&Path> {
        if let Input::File(path) = self { Some(path) } else { None }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Input::File(path) => path.display().to_string(),
            Input::Stdin => "<stdin>".to_owned(),
            Input::Text(_) => "<command line>".to_owned(),
        }
    }

    pub fn read(&self) -> Result<Source, Failure> {
        Ok(self.decode(self.read_bytes()?))
    }

    /// The source as it is stored, or nothing for a file that is too large to be worth reading.
    pub fn read_bytes(&self) -> Result<Option<Vec<u8>>, Failure> {
        self.fetch().map_err(|error| Failure::file("read", Path::new(&self.name()), error))
    }

    pub fn decode(&self, bytes: Option<Vec<u8>>) -> Source {
        bytes.map_or_else(|| Source::too_large(self.name()), |bytes| Source::decode(self.name(), bytes))
    }

    fn fetch(&self) -> io::Result<Option<Vec<u8>>> {
        // One byte more than the limit shows that a stream is too long.
        let limit = Source::MAX_BYTES as u64 + 1;
        let mut bytes = Vec::new();
        match self {
            Input::File(path) => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                if size >= limit {
                    return Ok(None);
                }
                memory::expect_source(size as usize);
                bytes.try_reserve_exact(size as usize + 1)?;
                file.take(limit).read_to_end(&mut bytes)?;
            }
            Input::Stdin => memory::expect_source(streams::input().take(limit).read_to_end(&mut bytes)?),
            Input::Text(text) => bytes.extend(text.as_encoded_bytes()),
        }
        Ok(Some(bytes))
    }
}
