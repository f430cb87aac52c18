//! A sign of life on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Shows the stage of the work and the time so far, and clears its line when dropped.
#[derive(Default)]
pub(crate) struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    /// Starts the clock if it is not running. Nothing is shown if no thread can start.
    pub(crate) fn stage(&mut self, stage: String) {
        match &self.0 {
            Some((stages, _)) => drop(stages.send(stage)),
            None if io::stderr().is_terminal() => {
                let (sender, stages) = mpsc::channel();
                let thread = thread::Builder::new().spawn(move || show(stage, &stages));
                self.0 = thread.ok().map(|thread| (sender, thread));
            }
            None => {}
        }
    }

    /// Clears the line, for something else that is about to use the terminal.
    pub(crate) fn stop(&mut self) {
        if let Some((stages, thread)) = self.0.take() {
            drop(stages);
            let _ = thread.join();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.stop();
    }
}

fn show(mut stage: String, stages: &mpsc::Receiver<String>) {
    let start = Instant::now();
    let mut spinner = None;
    loop {
        match stages.recv_timeout(TICK) {
            Ok(next) => stage = next,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if start.elapsed() >= PATIENCE {
            let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("{stage}, {} s", start.elapsed().as_secs()));
            spinner.tick();
        }
    }
    spinner.iter().for_each(ProgressBar::finish_and_clear);
}
