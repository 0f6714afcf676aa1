//! What every call does at the border: statuses, messages, panics and raw pointers.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

/// How a call ended. Unless it is OK, sondage_last_error() gives the cause.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It succeeded.
    Ok = 0,
    /// An argument or an option was refused.
    Invalid = 1,
    /// The point is already a vertex, or is known with another value.
    Duplicate = 2,
    /// The buffer is too small; `count` gives the size needed.
    TooSmall = 3,
    /// The mesh would exceed its budget of cells.
    Budget = 4,
    /// A fault in sondage. The handle may only be freed.
    Internal = 5,
    /// The caller's integrand gave up.
    Cancelled = 6,
}

pub struct Failure(pub Status, pub String);

pub type Result<T> = std::result::Result<T, Failure>;

pub fn invalid(cause: impl Display) -> Failure {
    Failure(Status::Invalid, cause.to_string())
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub fn set_last_error(message: &str) {
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    // The slot is gone once the thread is ending, and nobody can read it then.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
}

/// The cause of this thread's last failure. The text is valid until its next call to sondage.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The version of the library, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn sondage_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Runs a call's body, and turns its failure or panic into a status.
pub fn guard(body: impl FnOnce() -> Result<()>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure(Status::Internal, format!("a fault in sondage: {}", text.unwrap_or("unknown"))))
    });
    let Err(Failure(status, message)) = outcome else { return Status::Ok };
    set_last_error(&message);
    status
}

pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| invalid(format!("`{name}` is NULL")))
}

/// Writes a result that the caller may not want.
pub fn put<T>(place: Option<&mut MaybeUninit<T>>, value: T) {
    if let Some(place) = place {
        place.write(value);
    }
}

/// The body of a constructor. The handle is null if it fails, so that freeing it is always safe.
pub fn construct<T>(handle: Option<&mut MaybeUninit<*mut T>>, make: impl FnOnce() -> Result<T>) -> Status {
    guard(|| {
        let handle = required(handle, "handle")?.write(ptr::null_mut());
        *handle = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

fn checked_length<T>(start: *const T, rows: usize, width: usize, name: &str) -> Result<usize> {
    // A negative count from Fortran arrives as a huge one.
    match rows.checked_mul(width).filter(|&length| length <= isize::MAX as usize / size_of::<T>()) {
        None => Err(invalid(format!("`{name}` cannot have {rows} rows of {width}; is a count negative?"))),
        Some(length) if length > 0 && start.is_null() => Err(invalid(format!("`{name}` is NULL"))),
        Some(length) => Ok(length),
    }
}

/// The caller's array. `start` must be null or hold `rows` times `width` items.
pub unsafe fn input<'a, T>(start: *const T, rows: usize, width: usize, name: &str) -> Result<&'a [T]> {
    let length = checked_length(start, rows, width, name)?;
    // SAFETY: not null, and the caller vouches for the length.
    Ok(if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length) } })
}

/// As [`input`], to be changed in place.
pub unsafe fn in_place<'a, T>(start: *mut T, rows: usize, width: usize, name: &str) -> Result<&'a mut [T]> {
    let length = checked_length(start, rows, width, name)?;
    // SAFETY: not null, and the caller vouches for the length.
    Ok(if length == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, length) } })
}

/// The caller's buffer, which may hold anything.
pub struct Buffer<'a, T>(&'a mut [MaybeUninit<T>]);

impl<'a, T: Copy> Buffer<'a, T> {
    /// `start` must be null or have room for `rows` times `width` items.
    pub unsafe fn new(start: *mut T, rows: usize, width: usize, name: &str) -> Result<Self> {
        // SAFETY: the same contract, and `MaybeUninit<T>` has the layout of `T`.
        unsafe { in_place(start.cast(), rows, width, name) }.map(Self)
    }

    /// As [`Buffer::new`], but a null `start` makes a buffer that takes nothing.
    pub unsafe fn optional(start: *mut T, rows: usize, width: usize, name: &str) -> Result<Self> {
        // SAFETY: the same contract.
        unsafe { Self::new(start, if start.is_null() { 0 } else { rows }, width, name) }
    }

    /// Writes as many of `items` as fit.
    pub fn fill(self, items: impl IntoIterator<Item = T>) {
        for (place, item) in self.0.iter_mut().zip(items) {
            place.write(item);
        }
    }

    /// The buffer as a slice, set to `blank`.
    pub fn blank(self, blank: T) -> &'a mut [T] {
        self.0.fill(MaybeUninit::new(blank));
        // SAFETY: every item has just been written.
        unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len()) }
    }

    /// Hands over a result whose length the caller may not have known. No room at all asks for the length alone.
    pub fn deliver(self, items: &[T], count: Option<&mut MaybeUninit<usize>>) -> Result<()> {
        let (room, needed, counted) = (self.0.len(), items.len(), count.is_some());
        put(count, needed);
        if room < needed && !(room == 0 && counted) {
            return Err(Failure(
                Status::TooSmall,
                format!("the result has {needed} items, but the buffer holds {room}"),
            ));
        }
        self.fill(items.iter().copied());
        Ok(())
    }
}

/// The caller's text. `start` must be null or end in a NUL.
pub unsafe fn text<'a>(start: *const c_char, name: &str) -> Result<&'a str> {
    checked_length(start, 1, 1, name)?;
    // SAFETY: not null, and the caller vouches for the NUL.
    unsafe { CStr::from_ptr(start) }.to_str().map_err(|_| invalid(format!("`{name}` is not UTF-8")))
}
