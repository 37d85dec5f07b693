//! The processors, and how Cranelift is set up for them.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use quintet_ssa::Level;

use super::Error;

/// A family of processors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Architecture {
    /// Intel's and AMD's.
    X86_64,
    /// Arm's.
    Aarch64,
}

impl Architecture {
    /// This machine's, if it is one of them.
    pub const HOST: Option<Architecture> = if cfg!(target_arch = "x86_64") {
        Some(Architecture::X86_64)
    } else if cfg!(all(target_arch = "aarch64", target_endian = "little")) {
        Some(Architecture::Aarch64)
    } else {
        None
    };
}

/// Which of a family's optional instructions code may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cpu {
    /// None, so that it runs on every processor of the family.
    #[default]
    Baseline,
    /// Those that this machine has.
    Native,
}

/// What to make code for, under Linux.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The family of processors.
    pub architecture: Architecture,
    /// Which of them.
    pub cpu: Cpu,
}

/// Cranelift, set up for one processor and level.
pub(super) struct Machine {
    pub architecture: Architecture,
    pub level: Level,
    pub isa: OwnedTargetIsa,
}

impl Machine {
    /// For this very processor and operating system.
    pub fn host(level: Level) -> Result<Machine, Error> {
        let architecture = Architecture::HOST.ok_or(Error::UnsupportedHost)?;
        let builder = cranelift_native::builder().map_err(|_| Error::UnsupportedHost)?;
        Machine::new(architecture, builder, level)
    }

    /// For Linux on the target's processor.
    pub fn linux(target: Target, level: Level) -> Result<Machine, Error> {
        let triple = match target.architecture {
            Architecture::X86_64 => "x86_64-unknown-linux-gnu",
            Architecture::Aarch64 => "aarch64-unknown-linux-gnu",
        };
        let mut builder = isa::lookup_by_name(triple).map_err(|error| Error::Internal(error.to_string()))?;
        if target.cpu == Cpu::Native {
            if Architecture::HOST != Some(target.architecture) {
                return Err(Error::ForeignCpu);
            }
            cranelift_native::infer_native_flags(&mut builder).map_err(|_| Error::UnsupportedHost)?;
        }
        Machine::new(target.architecture, builder, level)
    }

    /// Whether it has instructions that round a float up and down. The first x86-64 processors have none.
    pub fn can_round(&self) -> bool {
        self.isa.has_round()
    }

    fn new(architecture: Architecture, builder: isa::Builder, level: Level) -> Result<Machine, Error> {
        let on = |condition| if condition { "true" } else { "false" };
        // Even `-O0` keeps the backtracking register allocator: the single-pass one gives a stack slot to every value
        // that outlives its block, and recursion must reach the same depth at every level.
        let choices = [
            // Its optimiser finds nothing that ours has left, and undoes our schedule.
            ("opt_level", "none"),
            ("enable_verifier", on(cfg!(debug_assertions))),
            ("enable_pinned_reg", "true"),
            ("unwind_info", "false"),
            // Cranelift's tail calls on x86-64 need it.
            ("preserve_frame_pointers", on(architecture == Architecture::X86_64)),
            // Windows commits a stack one page at a time, so a large frame must touch each.
            ("enable_probestack", on(builder.triple().operating_system.to_string() == "windows")),
            ("probestack_strategy", "inline"),
        ];
        let mut flags = settings::builder();
        for (name, value) in choices {
            flags.set(name, value).map_err(|error| Error::Internal(error.to_string()))?;
        }
        let isa = builder.finish(settings::Flags::new(flags)).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(Machine { architecture, level, isa })
    }
}
