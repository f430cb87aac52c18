//! When to use threads, and which.

use std::cell::Cell;
use std::num::NonZeroUsize;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The least estimated work, in nanoseconds, that pays for starting or waking a thread.
pub(crate) const WORK_PER_THREAD: f64 = 5e5;

thread_local! {
    static LIMIT: Cell<Option<NonZeroUsize>> = const { Cell::new(None) };
}

/// Runs `work` on the calling thread, and lets the products in it use at most `threads` threads.
///
/// Outside such a call, large products use the current rayon pool. Inside, each starts a pool of
/// its own and ends it, so the global pool is never touched and the process may `fork`. Results
/// have the same bits either way.
pub fn with_threads<R>(threads: NonZeroUsize, work: impl FnOnce() -> R) -> R {
    struct Restore(Option<NonZeroUsize>);
    impl Drop for Restore {
        fn drop(&mut self) {
            LIMIT.set(self.0);
        }
    }
    let _restore = Restore(LIMIT.replace(Some(threads)));
    work()
}

/// The threads that one operation runs on.
pub(crate) enum Workers {
    Caller,
    CurrentPool,
    OwnPool(ThreadPool),
}

impl Workers {
    /// As many as are allowed and as `nanoseconds` of estimated work can keep busy.
    pub(crate) fn for_work(nanoseconds: f64) -> Self {
        let useful = (nanoseconds / WORK_PER_THREAD) as usize;
        match LIMIT.get().map(NonZeroUsize::get) {
            _ if useful < 2 => Self::Caller,
            None if rayon::current_num_threads() > 1 => Self::CurrentPool,
            None | Some(1) => Self::Caller,
            // If the system has no threads to give, the caller can still do the work.
            Some(limit) => (ThreadPoolBuilder::new().num_threads(limit.min(useful)).build())
                .map_or(Self::Caller, Self::OwnPool),
        }
    }

    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Caller => 1,
            Self::CurrentPool => rayon::current_num_threads(),
            Self::OwnPool(pool) => pool.current_num_threads(),
        }
    }

    /// Does every job, with scratch space that the jobs of one thread share.
    pub(crate) fn for_each<J: Send, Scratch: Default>(
        &self,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut Scratch, J) + Send + Sync,
    ) {
        match self {
            Self::Caller => {
                let mut scratch = Scratch::default();
                jobs.for_each(|job| work(&mut scratch, job));
            }
            Self::CurrentPool => jobs.par_bridge().for_each_init(Scratch::default, work),
            Self::OwnPool(pool) => {
                pool.install(|| jobs.par_bridge().for_each_init(Scratch::default, work));
            }
        }
    }
}
