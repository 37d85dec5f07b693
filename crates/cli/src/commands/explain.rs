//! `quintet explain`.

use crate::failure::{Failure, Outcome};
use crate::{languages, terminal};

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
        terminal::print(code.to_string().as_bytes())?;
        Ok(0)
    }
}
