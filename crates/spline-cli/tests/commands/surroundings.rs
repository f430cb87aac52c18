//! The shell, pipes and threads.

use std::process::Command;

use serde_json::json;

use crate::support::{PROGRAM, SAMPLES, command, start, text};

/// Runs a script in an empty folder, with the program as `$0` and the samples in `$1`.
fn bash(script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut bash = Command::new("bash");
    let output =
        bash.args(["-ec", script, PROGRAM, SAMPLES]).current_dir(&folder).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_log_behind_a_descriptor_keeps_its_lines() {
    let script = r#"
        { echo first; "$0" integral "$1/f.json" -o /dev/stdout; echo third; } > log
        "$0" integral "$1/f.json" -o /dev/stdout >> log
        "$0" integral "$1/f.json" -o /dev/stderr 2>> log
        "$0" integral "$1/f.json" -o /dev/fd/7 7>> log
        cat log"#;
    assert_eq!(bash(script), "first\n[7.5]\nthird\n[7.5]\n[7.5]\n[7.5]\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_one_message() {
    // 10 million numbers take 80 MB, and their text 20 MB.
    let script = r#"
        { printf '{"degree": 0, "knots": [0, 1], "coefficients": [['; yes 0, | tr -d '\n' | head -c 20000000; echo '0]]}'; } > f.json
        (ulimit -v 100000; "$0" info f.json 2>&1) || echo "status $?""#;
    assert_eq!(bash(script), "error: f.json: out of memory\nstatus 1\n");
}

#[test]
fn bash_completes_commands_and_choices() {
    let script = r#"
        "$0" completions bash > completions; source completions
        offer() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _spline spline "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
        offer spline antid
        offer spline convert --to oc"#;
    assert_eq!(bash(script), "antiderivative\noctave\n");
    assert!(text("completions zsh", "").starts_with("#compdef spline"));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let long = json!({"degree": 0, "knots": (0..=50_000).collect::<Vec<_>>(), "coefficients": vec![0.1; 50_000]});
    let mut child = start(&mut command("multiply - -"), long.to_string().as_bytes());
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn one_thread_does_the_work_where_no_other_can_start() {
    // Several milliseconds of products, which is enough to ask for threads.
    let knots: Vec<u32> = (0..2000).collect();
    let f = json!({"degree": 30, "knots": knots, "coefficients": knots[31..]}).to_string();
    let mut starved = command("multiply - -");
    starved.env("RUST_MIN_STACK", (usize::MAX / 4).to_string()).env("RAYON_NUM_THREADS", "2");
    let output = start(&mut starved, f.as_bytes()).wait_with_output().unwrap();
    assert_eq!(String::from_utf8(output.stderr).unwrap(), "");
    assert!(output.stdout == text("multiply - -", f).as_bytes());
}
