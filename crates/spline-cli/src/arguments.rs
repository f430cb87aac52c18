//! Arguments that several commands share.

use std::error::Error;
use std::fmt::Display;
use std::num::ParseFloatError;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(Args)]
pub(crate) struct Pair {
    pub f: PathBuf,
    pub g: PathBuf,
}

#[derive(Args)]
pub(crate) struct Along {
    pub f: PathBuf,
    /// The variable, counted from 0
    #[arg(long, default_value_t = 0, value_name = "D")]
    pub direction: usize,
}

/// What messages and legends call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == "-" {
        return "standard input".into();
    }
    let text = path.to_string_lossy();
    // `Arguments::of_process` may have put a space before a negative constant.
    spline_io::printable(if constant(path).is_some() { text.trim_start() } else { &text })
}

/// One entry of a list, which may have spaces around its commas.
pub(crate) fn number<T: FromStr>(text: &str) -> Result<T, T::Err> {
    text.trim().parse()
}

/// The components of an argument that may be a constant or a file. A file of that name comes first.
pub(crate) fn constant(argument: &Path) -> Option<Vec<f64>> {
    numbers(argument.to_str()?).ok().filter(|_| !argument.exists())
}

pub(crate) fn numbers(text: &str) -> Result<Vec<f64>, ParseFloatError> {
    text.split(',').map(number).collect()
}

pub(crate) fn interval(text: &str) -> Result<[f64; 2], &'static str> {
    let ends = text.split_once(',').and_then(|(a, b)| Some([number(a).ok()?, number(b).ok()?]));
    ends.ok_or("expected two numbers with a comma between them")
}

/// Reads one of the library's named choices, and lists them for the help and for completion.
pub(crate) fn one_of<T>(choices: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr<Err: Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(|name| name.parse())
}
