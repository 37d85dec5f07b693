//! `quintet explain`.

use quintet::source::Code;

use crate::failure::{Failure, Outcome};
use crate::{command, languages, terminal};

#[derive(clap::Args)]
pub struct Explain {
    /// The code, such as E0011
    code: String,
}

impl Explain {
    pub fn execute(self) -> Outcome {
        let Some(code) = languages::codes().find(|code| code.id.eq_ignore_ascii_case(&self.code)) else {
            let message =
                format!("unknown code `{}`: a message shows its code in brackets, as `error[E0011]`", self.code);
            return Err(Failure::Call(message));
        };
        // An example in a language that this command cannot read would only puzzle.
        let text = match &code.example {
            Some(example) if languages::compiler_for_name(example.language).is_err() => {
                Code { example: None, ..*code }.to_string()
            }
            _ => code.to_string(),
        };
        terminal::print(command::under_own_name(&text).as_bytes())?;
        Ok(0)
    }
}
