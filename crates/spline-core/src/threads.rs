//! When to use threads, and which.

use std::cell::Cell;
use std::error::Error as _;
use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock, TryLockError};
use std::thread;
use std::time::Duration;

use crate::Error;
use crate::interrupt::{checkpoint, relay_interrupt, with_interrupt};
use crate::memory::try_push;
use crate::scoped::with_setting;

/// The least estimated work, in nanoseconds, that pays for starting or waking a thread.
pub(crate) const WORK_PER_THREAD: f64 = 1e6;

/// How long the caller waits for the other threads before it looks for an interrupt again.
const PATIENCE: Duration = Duration::from_millis(10);

thread_local! {
    static LIMIT: Cell<Option<NonZeroUsize>> = const { Cell::new(None) };
}

/// Runs `work` on the calling thread, and lets the operations in it use at most `threads` threads.
///
/// Outside such a call, large operations use the current rayon pool. Inside, each starts threads of
/// its own, which have ended when it returns: the global pool is never touched, and the process
/// may `fork`. Where no thread can start, the caller does all the work. Results have the same bits
/// in every case.
pub fn with_threads<R>(threads: NonZeroUsize, work: impl FnOnce() -> R) -> R {
    with_setting(&LIMIT, Some(threads), work)
}

/// The threads that one operation runs on: the caller, and perhaps some helpers.
#[derive(Debug)]
pub struct Workers {
    count: usize,
    /// Whether the helpers come from rayon, or are started for the purpose.
    pooled: bool,
}

impl Workers {
    /// The calling thread alone.
    pub const CALLER: Self = Self { count: 1, pooled: false };

    /// As many as are allowed and as `nanoseconds` of estimated work can keep busy.
    pub fn for_work(nanoseconds: f64) -> Self {
        let useful = (nanoseconds / WORK_PER_THREAD) as usize;
        match LIMIT.get() {
            _ if useful < 2 => Self::CALLER,
            Some(limit) => Self { count: limit.get().min(useful), pooled: false },
            None => Self { count: pool_size().min(useful), pooled: true },
        }
    }

    /// The number of threads, the caller included.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Does every job, with scratch space that the jobs of one thread share.
    ///
    /// A [`checkpoint`] comes before each job, and works inside it on any thread. Operations inside
    /// a job stay on its thread. If jobs fail, the error is that of the earliest.
    pub fn for_each<J: Send, Scratch: Default, E: From<Error> + Send>(
        &self,
        jobs: impl Iterator<Item = J>,
        work: impl Fn(&mut Scratch, J) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        if self.count == 1 {
            let mut scratch = Scratch::default();
            for job in jobs {
                checkpoint()?;
                work(&mut scratch, job)?;
            }
            return Ok(());
        }
        let queue = Queue::new(jobs, self.count)?;
        let helpers = self.count.min(lock(&queue.jobs).len()).saturating_sub(1);
        self.run(helpers, &|| with_threads(NonZeroUsize::MIN, || queue.drain(&work)))?;
        lock(&queue.error).take().map_or(Ok(()), Err)
    }

    /// Runs `task` on the caller and on the helpers that can be had, until all are done.
    fn run(&self, helpers: usize, task: &(dyn Fn() + Sync)) -> Result<(), Error> {
        let stopped = Arc::new(AtomicBool::new(false));
        // Each helper holds this for reading while it works.
        let busy = RwLock::new(());
        let caller = thread::current();
        let help = || {
            let guard = busy.read();
            let stopped = stopped.clone();
            with_interrupt(move || stopped.load(Ordering::Relaxed), task);
            drop(guard);
            caller.unpark();
        };
        // Only the caller can be told of an interrupt, so it keeps listening until the end.
        let lead = || {
            relay_interrupt(stopped.clone(), || {
                task();
                while matches!(busy.try_write(), Err(TryLockError::WouldBlock))
                    && checkpoint().is_ok()
                {
                    thread::park_timeout(PATIENCE);
                }
            });
        };
        if self.pooled {
            rayon::in_place_scope(|scope| {
                (0..helpers).for_each(|_| scope.spawn(|_| help()));
                lead();
            });
        } else {
            thread::scope(|scope| {
                let start = |_| thread::Builder::new().spawn_scoped(scope, help).ok();
                let started: Vec<_> = (0..helpers).map_while(start).collect();
                lead();
                // The end of a scope waits for the work of its threads, but not for their exit.
                for helper in started {
                    helper.join().unwrap_or_else(|panic| resume_unwind(panic));
                }
            });
        }
        if stopped.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// The threads of the current rayon pool, or 1 if that is the global one and it cannot start.
fn pool_size() -> usize {
    static GLOBAL_POOL_RUNS: OnceLock<bool> = OnceLock::new();
    // Rayon panics if it fails to start the pool on first use, so start it here. An error with no
    // source says that it runs already.
    let start = || match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        Err(error) => error.source().is_none(),
    };
    let runs = rayon::current_thread_index().is_some() || *GLOBAL_POOL_RUNS.get_or_init(start);
    if runs { rayon::current_num_threads() } else { 1 }
}

/// The jobs that are left, and the earliest failure.
struct Queue<J, E> {
    jobs: Mutex<std::iter::Enumerate<std::vec::IntoIter<J>>>,
    threads: usize,
    failed_at: AtomicUsize,
    error: Mutex<Option<E>>,
}

impl<J, E: From<Error>> Queue<J, E> {
    fn new(jobs: impl Iterator<Item = J>, threads: usize) -> Result<Self, Error> {
        let mut list = Vec::new();
        for job in jobs {
            try_push(&mut list, job)?;
        }
        let jobs = Mutex::new(list.into_iter().enumerate());
        Ok(Self { jobs, threads, failed_at: usize::MAX.into(), error: Mutex::new(None) })
    }

    /// Takes stretches of consecutive jobs, which shorten as the end nears to balance the load.
    /// Were jobs dealt out in turn, threads would wait to fault in the same pages of the result.
    fn drain<Scratch: Default>(&self, work: impl Fn(&mut Scratch, J) -> Result<(), E>) {
        let mut scratch = Scratch::default();
        loop {
            let stretch: Vec<_> = {
                let mut jobs = lock(&self.jobs);
                let share = jobs.len().div_ceil(2 * self.threads);
                jobs.by_ref().take(share).collect()
            };
            if stretch.is_empty() {
                return;
            }
            for (index, job) in stretch {
                if index > self.failed_at.load(Ordering::Relaxed) {
                    return;
                }
                let done = checkpoint().map_err(E::from).and_then(|()| work(&mut scratch, job));
                if let Err(error) = done {
                    let mut earliest = lock(&self.error);
                    if index < self.failed_at.fetch_min(index, Ordering::Relaxed) {
                        *earliest = Some(error);
                    }
                    return;
                }
            }
        }
    }
}

/// No job runs under a lock, so a panic leaves what it guards whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
