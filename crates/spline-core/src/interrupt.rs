//! Stopping long work on request.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::scoped::with_setting;
use crate::{Error, Result};

type Stop = Option<Rc<dyn Fn() -> bool>>;

thread_local! {
    static STOP: Cell<Stop> = const { Cell::new(None) };
}

/// Runs `work`, whose operations call `stop` on this thread as they go, and end with
/// [`Error::Interrupted`] once it returns true. It is called often, so it should be quick.
pub fn with_interrupt<R>(stop: impl Fn() -> bool + 'static, work: impl FnOnce() -> R) -> R {
    with_setting(&STOP, Some(Rc::new(stop)), work)
}

/// Asks whether to go on. Long loops call it every few milliseconds of work.
pub fn checkpoint() -> Result<()> {
    match current_stop() {
        Some(stop) if stop() => Err(Error::Interrupted),
        _ => Ok(()),
    }
}

/// The setting stays in place, since `stop` may run a signal handler that uses this library.
fn current_stop() -> Stop {
    let stop = STOP.take();
    STOP.set(stop.clone());
    stop
}

/// Runs `work`, and raises `flag` for other threads to see once this one is told to stop.
pub(crate) fn relay_interrupt<R>(flag: Arc<AtomicBool>, work: impl FnOnce() -> R) -> R {
    let outer = current_stop();
    let stop = move || {
        if !flag.load(Ordering::Relaxed) && outer.as_ref().is_some_and(|stop| stop()) {
            flag.store(true, Ordering::Relaxed);
        }
        flag.load(Ordering::Relaxed)
    };
    with_interrupt(stop, work)
}

/// Spaces the checkpoints of a loop whose turns may be too short for one each.
#[derive(Debug, Default)]
pub struct Pace {
    steps: usize,
}

impl Pace {
    /// Steps take from one to a few dozen nanoseconds, so this many are a few milliseconds at most.
    const STEPS: usize = 1 << 17;

    /// Counts steps of a few operations each, and makes a [`checkpoint`] when enough have passed.
    /// A count need only be right to a factor of a few, so callers use round multiples of a size.
    #[inline(always)]
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps < Self::STEPS {
            return Ok(());
        }
        self.steps = 0;
        checkpoint()
    }
}
