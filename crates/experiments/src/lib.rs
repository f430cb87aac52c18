//! The `experiments` program, as a library so that its readers can be fuzzed. Nothing here is a
//! stable interface.
//!
//! `catalogue` finds a TOML file, `config` makes a `study` of it, `measure` fills a `table` of
//! results, and `figure` and `check` read that table.

mod catalogue;
mod check;
mod commands;
mod config;
mod fault;
mod figure;
mod measure;
mod space;
mod study;
mod summary;
mod table;

#[doc(hidden)]
pub use commands::main;

/// Reads and validates a config, and computes nothing.
#[doc(hidden)]
pub fn read_config(bytes: &[u8]) -> anyhow::Result<()> {
    catalogue::read("config.toml".as_ref(), bytes).map(drop)
}

/// Reads the results of a config, judges and draws them, and returns them as they would be written.
#[doc(hidden)]
pub fn read_results(config: &[u8], results: &[u8]) -> anyhow::Result<Vec<u8>> {
    let experiment = catalogue::read("config.toml".as_ref(), config)?;
    let table = table::Table::read(results, &experiment.header())?;
    check::findings(&experiment, &table, &table);
    figure::all(&experiment, &table)?;
    table.to_csv()
}
