//! The program as a user runs it.

mod files;
mod operations;
mod support;
#[cfg(unix)]
mod surroundings;
