//! The language server. It knows no language: all that it says comes from [`quintet::lang::Analysis`].
//!
//! [`transport`] carries messages to the [`server`], which keeps the [`text`] of each open document. After a change, a
//! document is analysed anew into a [`snapshot`], and the [`features`] answer from that.

mod client;
mod features;
mod meanings;
mod protocol;
mod server;
mod snapshot;
mod text;
mod transport;

use std::ops::ControlFlow;

use self::server::Server;
use crate::failure::{Failure, Outcome};

/// Serves one editor, until it says `exit` or goes away.
pub fn serve() -> Outcome {
    if cfg!(panic = "unwind") {
        // A fault in quintet then fails one request, and the editor keeps its server.
        std::panic::set_hook(Box::new(|panic| _ = Failure::Internal(panic.to_string()).report()));
    }
    let (inbox, mut server) = (transport::listen()?, Server::default());
    loop {
        // Keystrokes that came while the server was busy are checked together.
        let waiting = inbox.try_recv().ok();
        if waiting.is_none() {
            server.publish_diagnostics();
            transport::send(server.take_outbox())?;
        }
        let Some(message) = waiting.or_else(|| inbox.recv().ok()) else {
            return Ok(server.exit_status());
        };
        let flow = server.receive(message);
        transport::send(server.take_outbox())?;
        if flow == ControlFlow::Break(()) {
            return Ok(server.exit_status());
        }
    }
}
