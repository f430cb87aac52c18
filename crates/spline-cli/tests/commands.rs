//! The program as a user runs it.

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

const LINE: &str = r#"{"degree": 1, "knots": [0, 0, 1, 1], "coefficients": [1, 3]}"#;

/// Runs in the folder of the samples.
fn start(arguments: &str, input: &[u8]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spline"));
    command
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/samples"));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Output {
    start(arguments, input.as_ref()).wait_with_output().unwrap()
}

fn text(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn parsed(arguments: &str, input: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&text(arguments, input)).unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |list| list.iter().flat_map(numbers).collect(),
    )
}

/// The expected values are small and exact, and the results take a few dozen roundings.
#[track_caller]
fn assert_close(found: &Value, expected: &[f64]) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 16.0 * f64::EPSILON * b.abs().max(1.0);
    assert!(
        numbers(found).len() == expected.len() && numbers(found).iter().zip(expected).all(close),
        "{found}"
    );
}

#[track_caller]
fn assert_refused(arguments: &str, input: &str, words: &str) {
    let output = run(arguments, input);
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{message}");
    assert!(message.lines().count() == 1 && message.contains(words), "{message}");
}

#[test]
fn every_method_gives_the_known_product() {
    for method in ["direct", "improved", "naive", "collocation"] {
        let product = parsed(&format!("multiply f.json g.json --method {method}"), "");
        assert_eq!(product["degree"], 3);
        assert_close(&product["coefficients"], &[0.0, 8.0, 8.0, 18.0, 19.0, 24.0, 24.0]);
    }
}

#[test]
fn commands_chain() {
    for (command, at, expected) in [
        ("add f.json g.json", "1", &[9.0][..]),
        ("dot arc.json arc.json", "0.1,0.7", &[1.0, 1.0]),
        ("cross patch.json patch.json", "0.5,0.25", &[0.0; 3]),
        ("elevate arc.json --by 2", "0.5", &[0.6, 0.8]),
        ("refine patch.json --insert 0.5,0.25 --direction 1", "1,0.5", &[1.0, 1.0, 0.5]),
        ("derivative arc.json", "0", &[0.0, 2.0]),
    ] {
        assert_close(&parsed(&format!("eval - --at {at}"), text(command, "")), expected);
    }
    assert_close(&parsed("integral -", text("multiply - -", LINE)), &[13.0 / 3.0]);
    assert_close(&parsed("eval - --at -1,-0.5", LINE.replace("0, 0", "-1, -1")), &[1.0, 1.5]);
}

#[test]
fn reports() {
    let stiffness = "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 2.0\n1 2 -2.0\n2 1 -2.0\n2 2 2.0\n";
    assert_eq!(text("gram - --derivatives 1,1 --weight -", LINE), stiffness);
    assert!(text("gram f.json g.json", "").contains("\n3 3 9\n"));
    let found = parsed(
        "distance arc.json -",
        r#"{"degree": 0, "knots": [0, 1], "coefficients": [[3, 4]]}"#,
    );
    assert!(found["lower"].as_f64() <= Some(4.0) && Some(4.0) <= found["upper"].as_f64());
    assert_eq!((&found["converged"], numbers(&found["parameters"]).len()), (&json!(true), 2));
    assert!(text("info patch.json", "").contains("degree       1 × 2\n"));
}

#[test]
fn floats_read_back_to_the_same_bits() {
    let values = [
        0.1 + 0.2,
        5e-324,
        f64::MAX,
        -2.2250738585072014e-308,
        1.0 / 3.0,
        9007199254740993.0,
        1e23,
    ];
    let spline =
        json!({"degree": 0, "knots": [0, 0.1, 0.3, 0.1 + 0.2, 4, 5, 6, 7], "coefficients": values});
    let copy = parsed("elevate - --by 0", spline.to_string());
    assert_eq!(
        (numbers(&copy["coefficients"]), numbers(&copy["knots"])),
        (values.to_vec(), numbers(&spline["knots"]))
    );
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let windows = format!("\u{feff}{}\r\n", LINE.replace(", \"", ",\r\n\""));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for saved in [windows.as_bytes(), &utf16] {
        assert_eq!(text("derivative -", saved), text("derivative -", LINE));
    }
}

#[test]
fn layouts_of_other_programs() {
    let knots = [0, 0, 0, 1, 1, 1];
    let geomdl = json!({"shape": {"type": "curve", "count": 1, "data": [{"type": "spline", "rational": true, "degree": 2,
        "knotvector": knots, "control_points": {"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]}}]}});
    let matlab = json!({"form": "rB", "knots": knots, "coefs": [[1, 1, 0], [0, 1, 2], [1, 1, 2]], "number": 3, "order": 3, "dim": 2});
    let octave = json!({"form": "B-NURBS", "knots": knots, "coefs": [[1, 1, 0], [0, 1, 2], [0, 0, 0], [1, 1, 2]], "number": 3, "order": 3, "dim": 4});
    // MATLAB's domain reaches from the first knot to the last.
    let hat =
        json!({"form": "B-", "knots": [0, 1, 3], "coefs": 4, "number": 1, "order": 2, "dim": 1});
    let planar_hat = json!({"form": "B-", "knots": [0, 1, 3], "coefs": [4, 8], "number": 1, "order": 2, "dim": 2});
    let surface = json!({"form": "B-", "knots": [[0, 0, 1, 1], [0, 0, 1, 2, 2]], "coefs": [[[1, 2, 3], [4, 5, 6]]], "number": [2, 3], "order": [2, 2], "dim": 1});
    for (file, at, expected) in [
        (geomdl, "0.5", &[0.6, 0.8][..]),
        (matlab, "0.5", &[0.6, 0.8]),
        (octave, "0.5", &[0.6, 0.8, 0.0]),
        (hat, "0,0.5,2,3", &[0.0, 2.0, 2.0, 0.0]),
        (planar_hat, "1", &[4.0, 8.0]),
        (surface, "0,2,1,1", &[3.0, 5.0]),
    ] {
        assert_close(&parsed(&format!("eval - --at {at}"), file.to_string()), expected);
    }
}

#[test]
fn a_wrong_file_gets_one_message() {
    let deep = format!("{}1{}", "[".repeat(10_000), "]".repeat(10_000));
    for (from, to, words) in [
        ("}", ",\n\"weight\": [1, 2]}", "standard input: line 2, column 8: unknown field `weight`"),
        ("}", ", \"degree\": 2}", "duplicate field `degree`"),
        ("}", ", \"weights\": [1, 0]}", "`weights`: weight 1 is 0.0"),
        ("}", "", "line 1, column 59: EOF"),
        ("1, \"k", "1.5, \"k", "`degree` must be a whole number"),
        ("1, \"k", "900, \"k", "above the limit of 512"),
        ("0, 0, 1", "0, 2, 1", "`knots`: knots must not decrease, but knot 2 is 1.0"),
        ("[1, 3]", "[1, 3, 5]", "shape [3], but the knots and degree call for [2]"),
        ("[1, 3]", "[[1], [3, 4]]", "this list has 2 entries"),
        ("[1, 3]", "[[1], 3]", "this is a number"),
        ("[1, 3]", "[1, [3]]", "this is a list"),
        ("[1, 3]", "[[], []]", "at least one variable and one component"),
        ("[1, 3]", "[1, null]", "invalid type: null"),
        ("[1, 3]", "[1, 1e999]", "out of range"),
        ("[1, 3]", &deep, "nested more than 16 deep"),
        (LINE, " ", "the input is empty"),
    ] {
        assert_refused("info -", &LINE.replace(from, to), words);
    }
    assert_refused("info missing.json", "", "missing.json");
    assert_refused(
        "add f.json arc.json",
        "",
        "f.json and arc.json: splines with 1 and 2 components",
    );
    assert_refused("eval f.json --at 3", "", "f.json: 3.0 is outside the domain [0.0, 2.0]");
    assert_refused("integral arc.json", "", "needs a polynomial spline");
    assert_refused("plot f.json arc.json", "", "plot them apart");
}

#[test]
fn a_failure_leaves_the_output_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    assert_eq!(text(&format!("derivative f.json -o {}", path.display()), ""), "");
    assert_refused(&format!("add f.json arc.json -o {}", path.display()), "", "components");
    assert_eq!(fs::read_to_string(&path).unwrap(), text("derivative f.json", ""));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let long = json!({"degree": 0, "knots": (0..=50_000).collect::<Vec<_>>(), "coefficients": vec![0.1; 50_000]});
    let mut child = start("multiply - -", long.to_string().as_bytes());
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn plots_show_control_points_and_keep_names_as_text() {
    assert_eq!(text("plot arc.json wave.json", "").matches("<circle").count(), 3 + 5);
    assert_refused("plot arc.json -o arc.PNG", "", "SVG only");
    for coefficients in ["[1, 1]", "[0, 0]", "[1e-310, 2e-310]", "[-1e300, 1e300]"] {
        assert!(!text("plot -", LINE.replace("[1, 3]", coefficients)).contains("NaN"));
    }
    if cfg!(unix) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("<a>&.json");
        fs::write(&path, LINE).unwrap();
        assert!(text(&format!("plot {}", path.display()), "").contains("&lt;a&gt;&amp;.json"));
    }
}
