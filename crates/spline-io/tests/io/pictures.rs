//! Pictures, by reading the geometry back out of their SVG.

use serde_json::{Value, json};
use spline_core::{KnotVector, Spline};
use spline_io::{PlotError, Style, plot};
use spline_ops::Nurbs;

use crate::support::read;

/// The first colour of the legend.
const BLUE: &str = "#0072B2";

fn line(coefficients: Value) -> Nurbs {
    read(json!({"degree": 1, "knots": [0, 0, 1, 1], "coefficients": coefficients}))
}

fn patch(coefficients: Value) -> Nurbs {
    read(
        json!({"degree": [1, 1], "knots": [[0, 0, 1, 1], [0, 0, 1, 1]], "coefficients": coefficients}),
    )
}

fn picture(spline: &Nurbs, style: Style) -> String {
    plot(&[("", spline)], style).unwrap()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

/// The opaque lines of one colour, in pixels.
fn lines(svg: &str, colour: &str) -> Vec<Vec<[f64; 2]>> {
    let polylines = svg.lines().filter(|element| element.starts_with("<polyline"));
    let chosen =
        polylines.filter(|e| attribute(e, "stroke") == colour && attribute(e, "opacity") == "1");
    let pixel = |pair: &str| {
        <[&str; 2]>::from(pair.split_once(',').unwrap()).map(|x| x.parse::<f64>().unwrap() / 10.0)
    };
    chosen.map(|e| attribute(e, "points").split_whitespace().map(pixel).collect()).collect()
}

/// From the start of a line to its end.
fn chord(line: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|c| line[line.len() - 1][c] - line[0][c])
}

#[test]
fn graphs_fill_the_frame_at_any_scale() {
    // The frame is 500 high, and 6% wider than the values. What is constant to rounding is level.
    let full = 500.0 / 1.06;
    for (ends, rise) in [
        ([1.0, 3.0], full),
        ([1e300, -1e300], -full),
        ([1e-290, 2e-290], full),
        ([1.0, 1.0], 0.0),
        ([0.0, 0.0], 0.0),
        ([1e-310, 2e-310], 0.0),
    ] {
        let graph = &lines(&picture(&line(json!(ends)), Style::Auto), BLUE)[0];
        let middle = graph[0][1].midpoint(graph[graph.len() - 1][1]);
        // Places are rounded to a tenth of a pixel.
        assert!((chord(graph)[1] + rise).abs() < 0.2 && (middle - 270.0).abs() < 0.2, "{ends:?}");
    }
    assert_eq!(plot(&[("", &line(json!([1e308, -1e308])))], Style::Auto), Err(PlotError::TooLarge));
}

#[test]
fn a_jump_is_a_gap() {
    let f =
        read(json!({"degree": 1, "knots": [0, 0, 1, 1, 2, 3, 3], "coefficients": [1, 2, 5, 3, 4]}));
    assert_eq!(lines(&picture(&f, Style::Auto), BLUE).len(), 2);
}

#[test]
fn a_curve_of_many_spans_is_thinned_and_keeps_its_ends() {
    let spans = 100_001;
    let points: Vec<f64> = (0..=spans).flat_map(|i| [4.0 * i as f64, i as f64]).collect();
    let f = Spline::tensor([KnotVector::uniform(1, spans).unwrap()], 2, points).unwrap().into();
    let [long, short] = [f, line(json!([[0, 0], [4, 1]]))].map(|f| picture(&f, Style::Auto));
    assert_eq!(chord(&lines(&long, BLUE)[0]), chord(&lines(&short, BLUE)[0]));
}

#[test]
fn planar_curves_have_equal_scales_and_control_points() {
    let svg = picture(&line(json!([[0, 0], [4, 1]])), Style::Auto);
    let [across, down] = chord(&lines(&svg, BLUE)[0]);
    assert!((across + 4.0 * down).abs() < 0.5 && across > 600.0);
    assert_eq!(svg.matches("<circle").count(), 2);
    assert_eq!(picture(&line(json!([[0, 7, 0], [4, 7, 1]])), Style::Auto), svg);
}

#[test]
fn space_is_projected_without_distortion() {
    let path = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [2, 2, 2]];
    let f = read(
        json!({"degree": 1, "knots": [0, 0, 1, 1, 2, 2, 3, 3], "coefficients": [path[0], path[1], path[1], path[2], path[2], path[3]]}),
    );
    let edges: Vec<_> =
        lines(&picture(&f, Style::Auto), BLUE).iter().map(|line| chord(line)).collect();
    // In an orthographic view of a cube's three edges, the two rows are orthogonal and equally long.
    let product = |a: usize, b: usize| edges.iter().map(|edge| edge[a] * edge[b]).sum::<f64>();
    assert!(product(0, 1).abs() < 0.01 * product(0, 0));
    assert!((product(0, 0) / product(1, 1) - 1.0).abs() < 0.01);
    assert!(edges[2][0] == 0.0 && edges[2][1] < 0.0, "z points up");
}

#[test]
fn wireframes_of_surfaces_and_volumes() {
    let square = patch(json!([[[0, 0], [0, 1]], [[1, 0], [1, 1]]]));
    let wires = lines(&picture(&square, Style::Auto), BLUE);
    assert_eq!(wires.iter().filter(|wire| chord(wire)[0] == 0.0).count(), 13);
    assert_eq!(wires.iter().filter(|wire| chord(wire)[1] == 0.0).count(), 13);
    assert_eq!(lines(&picture(&patch(json!([[0, 1], [1, 0]])), Style::Wireframe), BLUE).len(), 26);

    let corners = [0, 1].map(|x| [0, 1].map(|y| [0, 1].map(|z| [x, y, z])));
    let cube =
        read(json!({"degree": [1, 1, 1], "knots": vec![[0, 0, 1, 1]; 3], "coefficients": corners}));
    // Along each direction, the rim of a 5 × 5 grid.
    assert_eq!(lines(&picture(&cube, Style::Auto), BLUE).len(), 3 * 16);
}

/// The colour of a pixel, whose row counts from the top of the frame.
fn colour_at(svg: &str, x: usize, row: usize) -> &str {
    let covers = |run: &str| {
        let [left, y, len] =
            run.split([' ', 'h']).map(|n| n.parse().unwrap()).collect::<Vec<usize>>()[..]
        else {
            panic!("{run}")
        };
        y == row && (left..left + len).contains(&x)
    };
    let mut paths = svg.lines().filter(|element| element.starts_with("<path"));
    attribute(paths.find(|e| attribute(e, "d").split('M').skip(1).any(covers)).unwrap(), "stroke")
}

#[test]
fn a_colour_map_agrees_with_its_scale() {
    // 3u + v, whose corners hold 0, 1/4, 3/4 and all of its range.
    let svg = picture(&patch(json!([[0.01, 1.06], [3.16, 4.21]])), Style::Auto);
    let (left, right, scale) = (95, 594, 640);
    for (x, row, on_scale) in [(left, 499, 499), (left, 0, 374), (right, 499, 125), (right, 0, 0)] {
        assert_eq!(colour_at(&svg, x, row), colour_at(&svg, scale, on_scale));
    }
    assert_eq!([499, 0].map(|row| colour_at(&svg, scale, row)), ["#440154", "#FEE825"]);
    assert!(svg.contains("\n4\n</text>") && svg.contains("0.01 to 4.21"));
}

#[test]
fn a_constant_has_one_colour() {
    let svg = picture(&patch(json!([[0.3, 0.3], [0.3, 0.3]])), Style::ColourMap);
    assert_eq!(svg.matches("h500").count(), 500);
}

#[test]
fn names_stay_text() {
    let f = line(json!([1, 3]));
    assert!(plot(&[("<a>&\u{1}", &f)], Style::Auto).unwrap().contains("&lt;a&gt;&amp; "));
    let field = patch(json!([[0, 1], [1, 0]]));
    assert!(plot(&[("<polyline", &field)], Style::Auto).unwrap().contains("&lt;polyline"));
}

#[test]
fn what_has_no_picture_is_refused() {
    let (f, curve) = (line(json!([1, 3])), line(json!([[0, 0], [4, 1]])));
    let batch = line(json!([vec![0; 25], vec![1; 25]]));
    let wide = patch(json!(vec![[[0; 4]; 2]; 2]));
    assert!(matches!(plot(&[("f", &f), ("c", &curve)], Style::Auto), Err(PlotError::Mixed { .. })));
    assert!(matches!(plot(&[("", &wide)], Style::Auto), Err(PlotError::NoPicture { .. })));
    assert_eq!(plot(&[("", &batch)], Style::Auto), Err(PlotError::Count { count: 25 }));
    assert_eq!(plot(&[], Style::Auto), Err(PlotError::Count { count: 0 }));
    assert_eq!(plot(&[("", &curve)], Style::ColourMap), Err(PlotError::NoColourMap));
}
