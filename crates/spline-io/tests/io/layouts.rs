//! Each layout, against values worked out by hand. The command's tests also run geomdl and Octave.

use serde_json::{Value, json};
use spline_core::{KnotVector, MAX_VARIABLES, Spline, with_interrupt};
use spline_io::{Error, Layout, Shapes, load, save};

use crate::support::{assert_values, read, written};

fn geomdl(kind: &str, data: Value) -> Value {
    json!({"shape": {"type": kind, "count": 1, "data": data}})
}

#[test]
fn a_quarter_circle_in_every_layout() {
    let knots = [0, 0, 0, 1, 1, 1];
    let points = json!({"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]});
    for file in [
        geomdl(
            "curve",
            json!([{"type": "spline", "rational": true, "degree": 2, "knotvector": knots, "control_points": points}]),
        ),
        json!({"form": "rB", "knots": knots, "coefs": [[1, 1, 0], [0, 1, 2], [1, 1, 2]], "number": 3, "order": 3, "dim": 2}),
        // (1 − x², 2x) / (1 + x²)
        json!({"form": "rp", "breaks": [0, 1], "coefs": [[-1, 0, 1], [0, 2, 0], [1, 0, 1]], "pieces": 1, "order": 3, "dim": 2}),
    ] {
        assert_values(&read(file), &[0.5], &[0.6, 0.8]);
    }
    let octave = json!({"form": "B-NURBS", "knots": knots, "coefs": [[1, 1, 0], [0, 1, 2], [0, 0, 0], [1, 1, 2]], "number": 3, "order": 3, "dim": 4});
    assert_values(&read(octave), &[0.5], &[0.6, 0.8, 0.0]);
}

#[test]
fn weights_may_differ_in_sign_if_their_function_does_not() {
    let (knots, weights) = ([-5, -5, -5, 5, 5, 5], [26.0, -24.0, 26.0]);
    let points = json!({"points": weights.map(|w| [1.0 / w]), "weights": weights});
    let (zeros, ones) = ([0, 0, 0], [1, 1, 1]);
    for file in [
        json!({"form": "rB", "knots": knots, "coefs": [ones, weights], "number": 3, "order": 3, "dim": 1}),
        json!({"form": "B-NURBS", "knots": knots, "coefs": [ones, zeros, zeros, weights], "number": 3, "order": 3}),
        json!({"form": "rp", "breaks": [-5, 5], "coefs": [[0, 0, 1], [1, -10, 26]], "pieces": 1, "order": 3}),
        json!({"degree": 2, "knots": knots, "coefficients": points["points"], "weights": weights}),
        geomdl("curve", json!([{"degree": 2, "knotvector": knots, "control_points": points}])),
    ] {
        // 1/(1 + x²)
        assert_values(
            &read(file).component(0).unwrap(),
            &[-5.0, 0.0, 2.0],
            &[1.0 / 26.0, 1.0, 0.2],
        );
    }
}

#[test]
fn matlabs_domain_reaches_from_the_first_knot_to_the_last() {
    let hat = |coefs: Value, dim| json!({"form": "B-", "knots": [0, 1, 3], "coefs": coefs, "number": 1, "order": 2, "dim": dim});
    assert_values(&read(hat(json!(4), 1)), &[0.0, 0.5, 2.0, 3.0], &[0.0, 2.0, 2.0, 0.0]);
    assert_values(&read(hat(json!([4, 8]), 2)), &[1.0], &[4.0, 8.0]);
}

#[test]
fn matlabs_surfaces_and_bb_form() {
    let surface = json!({"form": "B-", "knots": [[0, 0, 1, 1], [0, 0, 1, 2, 2]], "coefs": [[[1, 2, 3], [4, 5, 6]]], "number": [2, 3], "order": [2, 2], "dim": 1});
    assert_values(&read(surface), &[0.0, 2.0, 1.0, 1.0], &[3.0, 5.0]);
    let pieces = json!({"form": "BB", "knots": [0, 0, 1, 1, 3, 3], "coefs": [0, 2, 4, 8], "number": 4, "order": 2, "dim": 1});
    assert_values(&read(pieces), &[0.5, 2.0], &[1.0, 6.0]);
}

#[test]
fn ppforms() {
    // (x² + 2x + 3, 4x² + 5x + 6) from 1, and (7x² + 8x + 9, −x) from 3.
    let curve = json!({"form": "pp", "breaks": [1, 3, 6], "coefs": [[1, 2, 3], [4, 5, 6], [7, 8, 9], [0, -1, 0]], "pieces": 2, "order": 3, "dim": 2, "orient": "first"});
    assert_values(&read(curve), &[2.0, 5.0], &[6.0, 15.0, 53.0, -2.0]);
    let steps = json!({"form": "pp", "breaks": [0, 1, 2], "coefs": [3, 4], "pieces": 2, "order": 1, "dim": 1});
    assert_values(&read(steps), &[0.5, 1.0], &[3.0, 4.0]);
    // (u + 3, and 2u + 4 from 1) times (5v² + 6v + 7), with the pieces running fastest.
    let coefs = [1, 2, 3, 4].map(|a| [5 * a, 6 * a, 7 * a]);
    let surface = json!({"form": "pp", "breaks": [[0, 1, 3], [0, 2]], "coefs": [coefs], "pieces": [2, 1], "order": [2, 3], "dim": 1});
    assert_values(&read(surface), &[0.5, 1.0, 2.0, 2.0], &[3.5 * 18.0, 6.0 * 39.0]);
}

#[test]
fn a_ppform_is_as_smooth_as_its_pieces_join() {
    // x², then its tangent, then a constant.
    let coefs = [[1, 0, 0], [0, 2, 1], [0, 0, 3]];
    let f = read(
        json!({"form": "pp", "breaks": [0, 1, 2, 3], "coefs": coefs, "pieces": 3, "order": 3}),
    );
    assert_eq!(f.points().bases()[0].knots(), [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0]);
}

#[test]
fn a_geomdl_volume_runs_through_v_then_u_then_w() {
    let points: Vec<[u32; 3]> = (0..12).map(|i| [i / 3 % 2, i % 3, i / 6]).collect();
    let knots = [0, 0, 1, 1];
    let volume = json!([{"degree_u": 1, "degree_v": 1, "degree_w": 1, "size_u": 2, "size_v": 3, "size_w": 2,
        "knotvector_u": knots, "knotvector_v": [0, 0, 1, 2, 2], "knotvector_w": knots, "control_points": {"points": points}}]);
    assert_values(&read(geomdl("volume", volume)), &[0.25, 1.5, 0.75], &[0.25, 1.5, 0.75]);
}

#[test]
fn scipys_padding_is_ignored_whatever_it_holds() {
    let line = |c: Value| read(json!({"degree": 1, "knots": [0, 0, 1, 2, 2], "coefficients": c}));
    assert_eq!(line(json!([1, 3, 2, 7, -1])), line(json!([1, 3, 2])));
    assert_eq!(
        line(json!([[1, 2], [3, 4], [5, 6], [0, 0], [0, 0]])),
        line(json!([[1, 2], [3, 4], [5, 6]]))
    );
}

#[test]
fn b_splines_on_one_knot_are_dropped() {
    let knots = [0, 0, 0, 1, 1, 1, 2, 2];
    let points = [9, 1, 2, 9, 3, 4];
    let expected = Spline::new(1, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0], [1.0, 2.0, 3.0, 4.0]).unwrap();
    let listed = json!({"points": points.map(|x| [x])});
    for file in [
        json!({"degree": 1, "knots": knots, "coefficients": points}),
        json!({"degree": 1, "knots": knots, "coefficients": points, "weights": [7, 1, 1, 7, 1, 1]}),
        json!({"form": "B-", "knots": knots, "coefs": points, "number": 6, "order": 2}),
        json!({"form": "rB", "knots": knots, "coefs": [points, [1, 1, 1, 1, 1, 1]], "number": 6, "order": 2}),
        geomdl("curve", json!([{"degree": 1, "knotvector": knots, "control_points": listed}])),
    ] {
        assert_eq!(read(file).as_spline().unwrap(), &expected);
    }
}

#[test]
fn several_shapes_are_read_one_by_one() {
    let curve = |y: f64| json!({"degree": 1, "knotvector": [0, 0, 1, 1], "control_points": {"points": [[0, y], [1, y]]}});
    let mut broken = curve(1.0);
    broken["weight"] = json!(1);
    let container = geomdl("curve", json!([curve(0.0), broken, curve(2.0)]));
    let native = json!({"degree": 0, "knots": [0, 1], "coefficients": [5]});
    let text = format!("[{container},\n{native}]");
    let shapes = Shapes::parse(text.as_str()).unwrap();

    assert_values(&shapes.get(2).unwrap(), &[0.5], &[0.5, 2.0]);
    assert_values(&shapes.get(3).unwrap(), &[0.5], &[5.0]);
    let place = text.find("weight\"").unwrap() + "weight\"".len();
    assert!(matches!(shapes.get(1), Err(Error::Json { line: 1, column, .. }) if column == place));
    assert!(matches!(shapes.get(4), Err(Error::NoSuchShape { index: 4, count: 4 })));
    assert!(matches!(shapes.only(), Err(Error::SeveralShapes { count: 4 })));
}

#[test]
fn a_scalar_comes_back_equal() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("f.json");
    let f =
        Spline::new(1, [0.0, 0.0, 0.1 + 0.2, 2.0, 2.0], [1.0 / 3.0, 5e-324, 1e23]).unwrap().into();
    for layout in [Layout::Native, Layout::Geomdl, Layout::Matlab] {
        save(&path, &f, layout).unwrap();
        assert_eq!(load(&path).unwrap(), f);
    }
}

#[test]
fn long_files_can_be_interrupted_and_the_old_one_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("f.json");
    let on_spans = |n| Spline::tensor([KnotVector::uniform(0, n).unwrap()], 1, vec![1.0; n]);
    let [long, short] = [100_000, 1].map(|n| on_spans(n).unwrap().into());
    save(&path, &long, Layout::Native).unwrap();
    let saving = with_interrupt(|| true, || save(&path, &short, Layout::Native));
    let loading = with_interrupt(|| true, || load(&path));
    for error in [saving.unwrap_err(), loading.unwrap_err()] {
        assert_eq!(error.to_string(), "the operation was interrupted");
    }
    assert_eq!(load(&path).unwrap(), long);
}

#[test]
fn as_many_variables_as_there_can_be_come_back() {
    let bases = vec![KnotVector::uniform(0, 1).unwrap(); MAX_VARIABLES];
    let f = Spline::tensor(bases, 2, [3.0, 4.0]).unwrap().into();
    for layout in [Layout::Native, Layout::Matlab] {
        assert_eq!(read(written(&f, layout).unwrap()), f);
    }
    for layout in [Layout::Geomdl, Layout::Octave] {
        assert!(matches!(written(&f, layout), Err(Error::DoesNotFit { limit: 3, found: 64, .. })));
    }
}

#[test]
fn octave_loses_no_component() {
    let f = Spline::curve(0, [0.0, 1.0], &[[1.0, 2.0, 3.0, 4.0]]).unwrap().into();
    let refusal = written(&f, Layout::Octave).unwrap_err().to_string();
    assert!(refusal.contains("at most 3 components, but the spline has 4"), "{refusal}");
}
