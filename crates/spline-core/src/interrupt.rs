//! Stopping long work on request.

use std::cell::RefCell;
use std::rc::Rc;

use crate::{Error, Result};

type Stop = Option<Rc<dyn Fn() -> bool>>;

thread_local! {
    static STOP: RefCell<Stop> = const { RefCell::new(None) };
}

/// Runs `work`, whose operations call `stop` on this thread as they go, and end with
/// [`Error::Interrupted`] once it returns true. It is called often, so it should be quick.
pub fn with_interrupt<R>(stop: impl Fn() -> bool + 'static, work: impl FnOnce() -> R) -> R {
    struct Restore(Stop);
    impl Drop for Restore {
        fn drop(&mut self) {
            STOP.set(self.0.take());
        }
    }
    let _restore = Restore(STOP.replace(Some(Rc::new(stop))));
    work()
}

/// Asks whether to go on. Long loops call it every few milliseconds of work.
pub fn checkpoint() -> Result<()> {
    // The borrow ends first, since `stop` may run a signal handler that uses this library.
    match STOP.with_borrow(Clone::clone) {
        Some(stop) if stop() => Err(Error::Interrupted),
        _ => Ok(()),
    }
}
