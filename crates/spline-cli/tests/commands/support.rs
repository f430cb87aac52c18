//! Running the program, and reading what it prints.

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

pub(crate) const LINE: &str = r#"{"degree": 1, "knots": [0, 0, 1, 1], "coefficients": [1, 3]}"#;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_spline");
pub(crate) const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/samples");

/// Runs in the folder of the samples.
pub(crate) fn command(arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(arguments.split(' ')).current_dir(SAMPLES);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn start(command: &mut Command, input: &[u8]) -> Child {
    let mut child = command.spawn().unwrap();
    // A command that fails early does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    child
}

pub(crate) fn run(arguments: &str, input: impl AsRef<[u8]>) -> Output {
    start(&mut command(arguments), input.as_ref()).wait_with_output().unwrap()
}

pub(crate) fn text(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The one warning of a command that succeeds.
pub(crate) fn warning(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !output.stdout.is_empty(), "{arguments}: {message}");
    assert!(
        message.starts_with("warning: ") && message.lines().count() == 1,
        "{arguments}: {message}"
    );
    message
}

pub(crate) fn parsed(arguments: &str, input: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&text(arguments, input)).unwrap()
}

pub(crate) fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |list| list.iter().flat_map(numbers).collect(),
    )
}

/// The expected values are small and exact, and the results take a few dozen roundings.
#[track_caller]
pub(crate) fn assert_close(found: &Value, expected: &[f64]) {
    let scale = expected.iter().fold(1.0, |scale, x| x.abs().max(scale));
    assert_within(found, expected, 16.0 * f64::EPSILON * scale);
}

#[track_caller]
pub(crate) fn assert_within(found: &Value, expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        numbers(found).len() == expected.len() && numbers(found).iter().zip(expected).all(close),
        "{found} is not {expected:?}"
    );
}

#[track_caller]
pub(crate) fn assert_refused(arguments: &str, input: &str, words: &str) {
    let output = run(arguments, input);
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{message}");
    assert!(message.lines().count() == 1 && message.contains(words), "{message}");
}
