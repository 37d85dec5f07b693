//! `quintet completions`.

use crate::failure::Outcome;
use crate::{command, terminal};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command::grammar(), command::name(), &mut script);
        terminal::print(&script)?;
        Ok(0)
    }
}
