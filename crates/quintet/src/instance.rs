//! One set of globals and one heap, on which a host calls any of a program's functions.

use std::fmt;
use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::sync::Arc;

use quintet_core::{Signature, Value, ValueType, Word, Words};

use crate::engine::{Engine, Session, Streams};
use crate::{Argument, Canceller, Error, Program, Returned};

/// A [`Program`] with its state: all calls on one instance share its globals and its heap.
///
/// A call that fails, or whose host function panics, may have left that state half changed. So it is dropped, and the
/// next call finds the instance as new.
///
/// ```
/// let text = r#"quintet-core 2
///     global total: float
///     export fn add(amount: float) { total += amount; }
///     export fn report(name: string) -> (string, bool) { (concat(name, to_string(total)), total > 1.0) }"#;
/// let program = quintet::compile("qir", text)?;
/// let add = program.export::<f64, ()>("add")?;
/// let report = program.export::<&str, (String, bool)>("report")?;
///
/// let mut instance = program.instance()?;
/// instance.call(&add, 0.5)?;
/// instance.call(&add, 2.0)?;
/// assert_eq!(instance.call(&report, "total: ")?, ("total: 2.5".to_owned(), true));
/// # Ok::<(), quintet::Error>(())
/// ```
pub struct Instance {
    engine: Engine,
    session: Session,
}

/// A function of a [`Program`] that is known to take an `A` and give an `R`. Any [`Instance`] of that program can call it.
///
/// For several parameters `A` is a tuple, and for none it is `()`. So a lone parameter that is itself a tuple or `()` has
/// to stand in a tuple of one.
pub struct Export<A, R> {
    program: Program,
    index: usize,
    /// What `A` and `R` stand for, if those are not the function's own types, but just among those that it allows.
    narrower: Option<Arc<Signature>>,
    types: PhantomData<fn(A) -> R>,
}

impl<A: Argument, R: Returned> Export<A, R> {
    pub(crate) fn find(program: &Program, name: &str) -> Result<Export<A, R>, Error> {
        let (index, own) = program.find_export(name)?;
        let wanted = Signature::new(name, params_of(A::value_type()), R::value_type());
        if !takes(own, &wanted.params) || !own.result.includes(&wanted.result) {
            return Err(Error::Usage(format!("the program has `{own}`, not `{wanted}`")));
        }
        let narrower = (*own != wanted).then(|| Arc::new(wanted));
        Ok(Export { program: program.clone(), index, narrower, types: PhantomData })
    }
}

fn params_of(arguments: ValueType) -> Vec<ValueType> {
    match arguments {
        ValueType::Unit => Vec::new(),
        ValueType::Tuple(several) => several,
        one => vec![one],
    }
}

fn takes(function: &Signature, args: &[ValueType]) -> bool {
    function.params.len() == args.len() && function.params.iter().zip(args).all(|(param, arg)| param.includes(arg))
}

impl Instance {
    pub(crate) fn new(program: Program) -> Result<Instance, Error> {
        Ok(Instance { engine: Engine::new(program, false)?, session: None })
    }

    /// Calls a function. It finds its input empty, and what it prints is dropped.
    #[inline]
    pub fn call<A: Argument, R: Returned>(
        &mut self,
        function: &Export<A, R>,
        args: A::Borrowed<'_>,
    ) -> Result<R, Error> {
        self.call_with(function, args, io::empty(), io::sink())
    }

    /// Calls a function with an input and an output. Input that it reads ahead is kept for the next call.
    #[inline]
    pub fn call_with<A: Argument, R: Returned>(
        &mut self,
        function: &Export<A, R>,
        args: A::Borrowed<'_>,
        mut input: impl Read,
        mut output: impl Write,
    ) -> Result<R, Error> {
        if !function.program.is(self.engine.program()) {
            return Err(Error::Usage("the function was looked up in another program".to_owned()));
        }
        let (mut words, streams) = (Words::new(), (&mut input as _, &mut output as _));
        A::write(args, &mut words);
        let Some(wanted) = &function.narrower else {
            return self.engine.call(&mut self.session, function.index, &words, streams, |mut it| R::read(&mut it));
        };
        // The function has dynamic types, so its result can only be checked now.
        let Signature { name, params, result, .. } = &**wanted;
        let read = |ty: ValueType, mut words: &[Word]| if ty == *result { Ok(R::read(&mut words)) } else { Err(ty) };
        let outcome = self.call_loosely(&function.program, function.index, params, &words, streams, read)?;
        outcome.map_err(|ty| Error::Usage(format!("`{name}` gave `{ty}`, not `{result}`")))
    }

    /// Calls a function by its name, for a host that learns the types at run time. [`Program::signatures`] has them.
    ///
    /// ```
    /// use quintet::Value;
    ///
    /// let mut instance = quintet::compile("dsl", "sum(a, b) { return a + b }")?.instance()?;
    /// assert_eq!(instance.call_by_name("sum", &[Value::Int(1), Value::Int(2)])?, Value::Int(3));
    /// # Ok::<(), quintet::Error>(())
    /// ```
    pub fn call_by_name(&mut self, name: &str, args: &[Value]) -> Result<Value, Error> {
        self.call_by_name_with(name, args, io::empty(), io::sink())
    }

    /// The same, with an input and an output.
    pub fn call_by_name_with(
        &mut self,
        name: &str,
        args: &[Value],
        mut input: impl Read,
        mut output: impl Write,
    ) -> Result<Value, Error> {
        let program = self.engine.program().clone();
        let (index, own) = program.find_export(name)?;
        let given = Signature::new(name, args.iter().map(Value::ty), ValueType::Unit);
        if !takes(own, &given.params) {
            return Err(Error::Usage(format!("the program has `{own}`, which cannot be called as `{given}`")));
        }
        let mut words = Words::new();
        args.iter().for_each(|arg| arg.write(&mut words));
        let read = |ty: ValueType, mut words: &[Word]| Value::read(&ty, &mut words);
        self.call_loosely(&program, index, &given.params, &words, (&mut input, &mut output), read)
    }

    /// Starts afresh and runs the program, as [`Program::run`] does. Calls after that see the globals that it has left.
    ///
    /// This is how the top level of a script sets up what its functions use. A run that fails, or that ends by `exit`,
    /// leaves nothing.
    pub fn run(&mut self, args: &[i64], mut input: impl Read, mut output: impl Write) -> Result<u8, Error> {
        self.engine.run(Some(&mut self.session), args, (&mut input, &mut output))
    }

    /// Sets the steps that each call may take from now on. The program must have been compiled with
    /// [`fuel`](crate::Compiler::fuel).
    pub fn set_fuel(&mut self, steps: u64) -> Result<(), Error> {
        self.engine.set_fuel(steps)
    }

    /// The steps that the last call or run took, also if it ended in an error, if they are [counted](crate::Compiler::fuel).
    pub fn fuel_used(&self) -> Option<u64> {
        self.engine.fuel_used()
    }

    /// A handle that stops this instance's calls from another thread. The program must be
    /// [`cancellable`](crate::Compiler::cancellable).
    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.engine.canceller()
    }

    /// Calls a function with arguments of types that its own include. `take` gets the type that the result has.
    #[inline(never)]
    fn call_loosely<T>(
        &mut self,
        program: &Program,
        index: usize,
        types: &[ValueType],
        mut given: &[Word],
        streams: Streams,
        take: impl FnOnce(ValueType, &[Word]) -> T,
    ) -> Result<T, Error> {
        let (signature, mut args) = (&program.0.exports[index], Words::new());
        types.iter().zip(&signature.params).for_each(|(ty, param)| ty.widen(param, &mut given, &mut args));
        self.engine.call(&mut self.session, index, &args, streams, |mut returned| {
            let mut words = Words::new();
            take(signature.result.narrow(&mut returned, &mut words), &words)
        })
    }
}

impl<A, R> Clone for Export<A, R> {
    fn clone(&self) -> Self {
        Export { program: self.program.clone(), narrower: self.narrower.clone(), ..*self }
    }
}

impl<A, R> fmt::Debug for Export<A, R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Export").field(&format_args!("{}", self.program.0.exports[self.index])).finish()
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Instance").field("program", self.engine.program()).finish_non_exhaustive()
    }
}
