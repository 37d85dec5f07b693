//! Calls compiled code, and serves its requests until it ends.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::Arc;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult};
use memmap2::MmapRaw;
use quintet_source::Span;
use quintet_ssa::ir::{Export, Foreign};
use quintet_ssa::system::{HostCall, Word};

use super::code::Root;
use super::context::{Context, Interrupter};
use super::host::{self, Imports};
use super::os::{self, Stack};
use super::request::{Caller, Request, Suspender, caller_slot};
use super::{Code, default_stack, streams};
use crate::native::Error;

/// Up to this many arguments are laid out on the stack.
const FEW_ARGUMENTS: usize = 8;

/// How an [`Instance`] is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The most bytes of stack. They are only reserved, and fewer if the system is short of room for them.
    pub max_stack: u64,
    /// The most bytes of heap, in place of the limit given when compiling.
    pub max_heap: Option<u64>,
    /// Whether the output is a terminal, and so is flushed at each line.
    pub is_terminal: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { max_stack: default_stack(), max_heap: None, is_terminal: false }
    }
}

/// Why a call gave no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The program ended, with this status.
    Exit(i64),
    /// A run-time error.
    Abort {
        /// Where, or [`Span::NONE`].
        span: Span,
        /// What went wrong.
        message: String,
    },
    /// An [`Interrupter`] stopped it, at this place or at [`Span::NONE`].
    Interrupted(Span),
}

/// What one thread needs to run [`Code`]: a context, a stack and a heap.
///
/// Globals and remembered results last from one [`call`](Self::call) to the next. After a [`run`](Self::run), a
/// [`Stop`] or a panic in a stream, the next use starts afresh.
pub struct Instance {
    code: Arc<Code>,
    settings: Settings,
    context: Arc<Context>,
    stack: Stack,
    heap: Heap,
    imports: Imports,
    /// Whether the context is in no state to be used again.
    is_spent: bool,
}

/// The chunks that compiled code has mapped, by address.
type Heap = BTreeMap<usize, MmapRaw>;

impl Instance {
    /// A fresh instance.
    pub fn new(code: Arc<Code>, settings: Settings) -> Result<Instance, Error> {
        let stack = Stack::new(settings.max_stack).map_err(Error::Memory)?;
        let context = Context::new(&code, &stack).map_err(Error::Memory)?;
        // SAFETY: nothing else has the context yet.
        unsafe { context.initialise(&code, &settings, false) };
        let (context, heap, imports) = (Arc::new(context), Heap::new(), Imports::default());
        Ok(Instance { code, settings, context, stack, heap, imports, is_spent: false })
    }

    /// Gives it a function for each of [`Module::imports`](quintet_ssa::ir::Module::imports). To call one that has none
    /// is a panic.
    pub fn supply(&mut self, functions: Vec<Arc<HostCall>>) {
        self.imports = Imports::new(&self.code.imports, functions);
    }

    /// How much fuel is left, or -1 if the last call wanted more.
    #[inline]
    pub fn fuel(&self) -> i64 {
        // SAFETY: no code is running, since that borrows the instance.
        unsafe { self.context.fuel().read() }
    }

    /// Sets how much the next call may use.
    #[inline]
    pub fn refuel(&mut self, fuel: i64) {
        if self.is_spent {
            self.reset();
        }
        // SAFETY: no code is running, since that borrows the instance.
        unsafe { self.context.fuel().write(fuel.max(0)) }
    }

    /// Runs the module's entry, and gives its exit status.
    ///
    /// # Panics
    /// If the module has no entry, or that takes another number of arguments.
    pub fn run(&mut self, args: &[i64], input: &mut dyn Read, output: &mut dyn Write) -> Result<i64, Stop> {
        let outcome = self.start(args, input, output);
        self.is_spent = true;
        outcome
    }

    /// The same, but keeps the globals for the calls that follow. No earlier use may have left any state.
    pub fn start(&mut self, args: &[i64], input: &mut dyn Read, output: &mut dyn Write) -> Result<i64, Stop> {
        self.enter(self.code.entry.expect("the module has no entry"), args, input, output)
    }

    /// Calls the function at that index of [`Module::exports`](quintet_ssa::ir::Module::exports).
    ///
    /// # Panics
    /// If there is no such export, or it is not from that many integers to one.
    #[inline]
    pub fn call(
        &mut self,
        export: usize,
        args: &[i64],
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<i64, Stop> {
        let (root, export) = &self.code.exports[export];
        assert!(root.arity == export.params.len(), "an argument of the wrong kind");
        self.enter(*root, args, input, output)
    }

    /// The same for any export. It lends the words of the result to `take`.
    ///
    /// # Panics
    /// If there is no such export, or it takes other arguments.
    #[inline(always)]
    pub fn call_with_words<T>(
        &mut self,
        export: usize,
        args: &[Word],
        (input, output): (&mut dyn Read, &mut dyn Write),
        take: impl FnOnce(&[Word]) -> T,
    ) -> Result<T, Stop> {
        let (root, Export { params, .. }) = &self.code.exports[export];
        let room = if args.len() <= FEW_ARGUMENTS {
            &mut [0; 2 * FEW_ARGUMENTS][..]
        } else {
            &mut vec![0; 2 * args.len()][..]
        };
        let returned = self.enter(*root, host::write(params, args, room), input, output)?;
        let kinds = &self.code.exports[export].1.results;
        if let [Foreign::Int] = kinds[..] {
            return Ok(take(&[Word::Int(returned)]));
        }
        // SAFETY: the export has given the address of these, and the instance stays borrowed.
        Ok(unsafe { host::lend(kinds, std::ptr::with_exposed_provenance(returned as usize), take) })
    }

    /// Frees the heap and the deep part of the stack, and restores the context.
    #[cold]
    pub fn reset(&mut self) {
        self.heap.clear();
        self.stack.trim();
        // SAFETY: code runs only while `enter` borrows the instance, and interrupters touch only the stack limit.
        unsafe { self.context.initialise(&self.code, &self.settings, true) };
        self.is_spent = false;
    }

    /// A handle by which another thread can stop this instance's calls.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.context.clone())
    }

    #[inline]
    fn enter(&mut self, root: Root, args: &[i64], input: &mut dyn Read, output: &mut dyn Write) -> Result<i64, Stop> {
        type Trampoline = unsafe extern "C" fn(*mut u8, *const u8, *const i64) -> i64;

        assert_eq!(args.len(), root.arity, "the wrong number of arguments");
        if self.is_spent {
            self.reset();
        }
        self.is_spent = true;
        let (context, function, args) = (self.context.address(), self.code.address(root.offset), args.as_ptr());
        let trampoline = self.code.address(self.code.trampoline);
        // A closure that held more than one word would be copied in wider parts than it was written in, which stalls.
        let all = &(trampoline, context, function, args, &raw mut self.imports);
        let body = move |suspender: &Suspender, _| {
            let (trampoline, context, function, args, imports) = *all;
            let caller = Caller { suspender, imports };
            // SAFETY: the trampoline has this signature, and the function is an entry or an export, as it expects. There
            // are as many arguments as it reads, and they, the code and the context outlive the coroutine.
            unsafe {
                caller_slot(context).write(&caller);
                std::mem::transmute::<*const u8, Trampoline>(trampoline)(context, function, args)
            }
        };
        // SAFETY: the coroutine borrows only the stack and `all`, and is dropped before this function returns.
        let mut running = Running(unsafe { Coroutine::with_stack_unchecked(&mut self.stack.memory, body) });
        let mut answer = 0;
        loop {
            match running.0.resume(answer) {
                CoroutineResult::Yield(request) => {
                    answer = serve(request, &self.context, &mut self.heap, &mut self.imports, input, output)?
                }
                CoroutineResult::Return(value) => {
                    self.is_spent = false;
                    return Ok(value);
                }
            }
        }
    }
}

/// Compiled code under way. Dropping it abandons its frames, which cannot be unwound.
struct Running<'a>(Coroutine<i64, Request, i64, &'a mut DefaultStack>);

impl Drop for Running<'_> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: no frame on that stack owns anything.
        unsafe { self.0.force_reset() }
    }
}

/// The answer to a request, or the end of the call.
#[cold]
fn serve(
    request: Request,
    context: &Context,
    heap: &mut Heap,
    imports: &mut Imports,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<i64, Stop> {
    let answer = match request {
        // SAFETY: the runtime passes memory of its own, and is suspended while it is borrowed.
        Request::Read(buffer) => streams::read(context, input, unsafe { &mut *buffer }),
        // SAFETY: as above.
        Request::Write(bytes) => streams::write(context, output, unsafe { &*bytes }),
        Request::Map(size) => Some(os::map_for_heap(size).map_or(0, |chunk| {
            let address = chunk.as_mut_ptr().expose_provenance();
            heap.insert(address, chunk);
            address as i64
        })),
        Request::Unmap(address) => {
            heap.remove(&address);
            Some(0)
        }
        Request::HostFailed(site) => return Err(Stop::Abort { span: span_of(site), message: imports.take_failure() }),
        Request::Exit(status) => return Err(Stop::Exit(status)),
        Request::Abort(site, message) => {
            let span = span_of(site);
            // To compiled code, an interruption looks like a stack overflow.
            if context.take_interruption() {
                return Err(Stop::Interrupted(span));
            }
            // SAFETY: as above.
            return Err(Stop::Abort { span, message: String::from_utf8_lossy(unsafe { &*message }).into_owned() });
        }
    };
    answer.ok_or_else(|| {
        context.take_interruption();
        Stop::Interrupted(Span::NONE)
    })
}

fn span_of(site: u64) -> Span {
    Span::new((site >> 32) as u32, site as u32)
}
