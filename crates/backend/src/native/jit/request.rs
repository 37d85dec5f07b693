//! What compiled code calls for a system call: functions that suspend it with a request.
#![allow(unsafe_code)]

use std::ptr;

use corosensei::Yielder;
use quintet_ssa::system::System;

use super::host::Imports;

/// A [`System`] call with its operands.
pub enum Request {
    Read(*mut [u8]),
    Write(*const [u8]),
    Map(usize),
    Unmap(usize),
    Exit(i64),
    Abort(u64, *const [u8]),
    /// A function of the host has failed, at this site.
    HostFailed(u64),
}

/// Suspends the running code, until it is resumed with the answer.
pub type Suspender = Yielder<i64, Request>;

/// What running code has of the call that started it.
pub struct Caller<'a> {
    pub suspender: &'a Suspender,
    pub imports: *mut Imports,
}

/// The address of the function for each system call of a hosted program.
pub fn handlers() -> [(System, *const ()); 7] {
    [
        (System::Read, read as _),
        (System::Write, write as _),
        (System::Map, map as _),
        (System::Unmap, unmap as _),
        (System::Exit, exit as _),
        (System::Abort, abort as _),
        (System::CallHost, call_host as _),
    ]
}

/// Where running code keeps its [`Caller`]: in the word before its context.
#[inline]
pub fn caller_slot<'a>(context: *mut u8) -> *mut *const Caller<'a> {
    context.cast::<*const Caller>().wrapping_sub(1)
}

extern "C" fn read(context: *mut u8, address: *mut u8, length: usize) -> i64 {
    suspend(context, Request::Read(ptr::slice_from_raw_parts_mut(address, length)))
}

extern "C" fn write(context: *mut u8, _stream: i64, address: *const u8, length: usize) -> i64 {
    suspend(context, Request::Write(ptr::slice_from_raw_parts(address, length)))
}

extern "C" fn map(context: *mut u8, size: usize) -> i64 {
    suspend(context, Request::Map(size))
}

extern "C" fn unmap(context: *mut u8, address: usize, _size: usize) -> i64 {
    suspend(context, Request::Unmap(address))
}

extern "C" fn exit(context: *mut u8, status: i64) -> i64 {
    suspend(context, Request::Exit(status))
}

extern "C" fn abort(context: *mut u8, site: u64, address: *const u8, length: usize) -> i64 {
    suspend(context, Request::Abort(site, ptr::slice_from_raw_parts(address, length)))
}

/// This borrows the caller's stack, and does not suspend. That would upset the processor's prediction of returns, and take
/// several times as long.
extern "C" fn call_host(context: *mut u8, import: usize, area: usize, site: u64) -> i64 {
    // SAFETY: as in `suspend`. Nothing else touches the imports while the coroutine runs.
    let (suspender, imports) = unsafe {
        let caller = &**caller_slot(context);
        (caller.suspender, &mut *caller.imports)
    };
    // SAFETY: the code is waiting in this very call.
    let call = move || unsafe { imports.call(import, ptr::with_exposed_provenance_mut(area)) };
    if suspender.on_parent_stack(call) { 0 } else { suspend(context, Request::HostFailed(site)) }
}

#[inline]
fn suspend(context: *mut u8, request: Request) -> i64 {
    // SAFETY: only compiled code gets here, with its own context, whose slot was filled when this coroutine began.
    unsafe { &**caller_slot(context) }.suspender.suspend(request)
}
