//! When to use threads, and which.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::check::first_non_finite;

/// The least estimated work, in nanoseconds, that pays for starting or waking a thread.
pub(crate) const WORK_PER_THREAD: f64 = 1e6;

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
#[allow(missing_docs)]
pub enum Workers {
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

    /// Does every job, with scratch space that neighbouring jobs share.
    ///
    /// A thread takes a stretch of consecutive jobs. Were they dealt out in turn, threads would
    /// wait for each other to fault in the same pages of the result.
    pub(crate) fn for_each<J: Send, Scratch: Default>(
        &self,
        jobs: impl Iterator<Item = J>,
        work: impl Fn(&mut Scratch, J) + Send + Sync,
    ) {
        if let Self::Caller = self {
            let mut scratch = Scratch::default();
            return jobs.for_each(|job| work(&mut scratch, job));
        }
        let jobs: Vec<J> = jobs.collect();
        // Short enough stretches to balance the load, and long enough to reuse the scratch space.
        let stretch = jobs.len().div_ceil(32 * self.count());
        let run =
            || jobs.into_par_iter().with_max_len(stretch).for_each_init(Scratch::default, work);
        match self {
            Self::OwnPool(pool) => pool.install(run),
            _ => run(),
        }
    }

    /// [`Self::for_each`] for jobs that each fill a part of a result. Returns whether all the parts
    /// are finite, which is cheapest to see while they are in cache.
    pub(crate) fn fill<'a, J: Send, Scratch: Default>(
        &self,
        jobs: impl Iterator<Item = (J, &'a mut [f64])>,
        work: impl Fn(&mut Scratch, J, &mut [f64]) + Send + Sync,
    ) -> bool {
        let finite = AtomicBool::new(true);
        self.for_each(jobs, |scratch, (job, part)| {
            work(scratch, job, part);
            if first_non_finite(part).is_some() {
                finite.store(false, Ordering::Relaxed);
            }
        });
        finite.into_inner()
    }
}
