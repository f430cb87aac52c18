//! Arithmetic, knots and calculus.

use serde_json::json;

use crate::support::{LINE, assert_close, assert_refused, numbers, parsed, text};

#[test]
fn every_method_gives_the_known_product() {
    for method in ["direct", "improved", "naive", "collocation", "bezier"] {
        let product = parsed(&format!("multiply f.json g.json --method {method}"), "");
        assert_eq!(product["degree"], 3);
        assert_close(&product["coefficients"], &[0.0, 8.0, 8.0, 18.0, 19.0, 24.0, 24.0]);
    }
}

#[test]
fn a_tolerance_drops_terms_within_its_bound() {
    let knots = [[0; 21], [1; 21]].concat();
    let alternating: Vec<i32> = (0..21).map(|i| 1 - 2 * (i % 2)).collect();
    let f = json!({"degree": 20, "knots": knots, "coefficients": alternating}).to_string();
    let square = parsed("multiply - - --method improved --tolerance 1e-3", f);
    // The square alternates between 1 and −1 too.
    let errors = numbers(&square["coefficients"]).into_iter().map(|c| (1.0 - c.abs()).abs());
    let worst = errors.fold(0.0, f64::max);
    assert!(worst <= 1e-3 && worst > 1e-9, "{worst}");
    assert_refused("multiply f.json g.json --tolerance 1e-3", "", "tolerance");
}

#[test]
fn commands_chain() {
    for (command, at, expected) in [
        ("add f.json g.json", "1", &[9.0][..]),
        ("dot arc.json arc.json", "0.1,0.7", &[1.0, 1.0]),
        ("subtract f.json g.json", "1", &[3.0]),
        ("divide f.json g.json", "1,2", &[2.0, 0.375]),
        ("cross arc.json wave.json", "0,1", &[2.0, -2.0]),
        ("power f.json --exponent 3", "0.5", &[27.0]),
        ("power g.json --exponent -2", "0", &[0.0625]),
        ("scale arc.json --by -5", "0.5", &[-3.0, -4.0]),
        ("translate arc.json --by -1,2", "0.5", &[-0.4, 2.8]),
        ("stack f.json g.json", "1", &[6.0, 3.0]),
        ("component arc.json 1", "0.5", &[0.8]),
        ("antiderivative f.json", "0,1,2", &[0.0, 3.0, 7.5]),
        ("normal patch.json", "0,0", &[-2.0, -2.0, 2.0]),
        ("jacobian-determinant annulus.json", "0,0,0,1", &[-2.0, -4.0]),
        ("project g.json f.json", "0,1,2", &[3.5, 2.5, 7.5]),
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
fn the_cross_product_in_space() {
    let constant =
        json!({"degree": [0, 0], "knots": [[0, 1], [0, 1]], "coefficients": [[[2, 3, 5]]]});
    // The patch is (1, 2, 1) there.
    let product = text("cross patch.json -", constant.to_string());
    assert_close(&parsed("eval - --at 1,1", product), &[7.0, -3.0, -1.0]);
}

#[test]
fn commands_that_change_the_knots() {
    let nearly = LINE.replace("1, 1]", "1.0000001, 1.0000001]");
    for (command, knots, coefficients) in [
        ("restrict f.json --interval 0.5,1", &[0.5, 0.5, 1.0, 1.0][..], &[3.0, 6.0][..]),
        ("snap - f.json --tolerance 1e-6", &[0.0, 0.0, 1.0, 1.0], &[1.0, 3.0]),
        ("snap - f.json --tolerance 1e-8", &[0.0, 0.0, 1.0000001, 1.0000001], &[1.0, 3.0]),
    ] {
        let result = parsed(command, &nearly);
        assert_eq!(numbers(&result["knots"]), knots, "{command}");
        assert_close(&result["coefficients"], coefficients);
    }
    let pieces = parsed("to-bezier wave.json", "");
    assert_eq!(numbers(&pieces["knots"]).iter().filter(|&&t| t == 0.5).count(), 4);
    let joined = parsed("remove-knots - --tolerance 1e-13", pieces.to_string());
    assert_eq!(numbers(&joined["knots"]), [0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0]);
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
    assert!(found["lower"].as_f64().unwrap() <= 4.0 && 4.0 <= found["upper"].as_f64().unwrap());
    assert_eq!((&found["converged"], numbers(&found["parameters"]).len()), (&json!(true), 2));
    assert!(text("info patch.json", "").contains("degree       1 × 2\n"));
}

#[test]
fn a_wrong_operation_gets_one_message() {
    for (command, words) in [
        ("add f.json arc.json", "f.json and arc.json: splines with 1 and 2 components"),
        ("eval f.json --at 3", "f.json: 3.0 is outside the domain [0.0, 2.0]"),
        ("divide g.json f.json", "the denominator"),
        ("antiderivative arc.json", "needs a polynomial spline"),
        ("restrict f.json --interval -1,1", "outside the domain"),
        ("plot f.json arc.json", "plot them apart"),
    ] {
        assert_refused(command, "", words);
    }
}
