//! `quintet lsp`.

use crate::failure::Outcome;

#[derive(clap::Args)]
pub struct Lsp {
    /// Changes nothing: some editors pass it
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub fn execute(self) -> Outcome {
        crate::lsp::serve()
    }
}
