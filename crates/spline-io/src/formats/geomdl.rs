//! What geomdl's `exchange.export_json` writes. Points are Cartesian, and flat with v fastest.

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;
use spline_core::{KnotVector, Spline};
use spline_ops::Nurbs;

use super::array::{Array, Whole};
use super::from_json;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<Data> {
    shape: Shape<Data>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Shape<Data> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "count")]
    _count: Option<IgnoredAny>,
    data: Vec<Data>,
}

/// A curve has the first two keys, and a surface the next six.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(dead_code, reason = "keys that do not affect the function are named to be accepted")]
struct Geometry {
    degree: Option<Whole>,
    knotvector: Option<Vec<f64>>,
    degree_u: Option<Whole>,
    knotvector_u: Option<Vec<f64>>,
    size_u: Option<Whole>,
    degree_v: Option<Whole>,
    knotvector_v: Option<Vec<f64>>,
    size_v: Option<Whole>,
    control_points: ControlPoints,
    rational: Option<bool>,
    trims: Option<IgnoredAny>,
    r#type: Option<IgnoredAny>,
    dimension: Option<IgnoredAny>,
    delta: Option<IgnoredAny>,
    name: Option<IgnoredAny>,
    id: Option<IgnoredAny>,
    reversed: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ControlPoints {
    points: Array,
    weights: Option<Vec<f64>>,
}

pub(super) fn parse(text: &str) -> Result<Nurbs> {
    let Shape { kind, data, .. } = from_json::<Document<IgnoredAny>>(text)?.shape;
    ensure!(
        kind == "curve" || kind == "surface",
        "`shape.type` is {kind:?}, but only a geomdl curve or surface can be read"
    );
    ensure!(data.len() == 1, "`shape.data` holds {} shapes; export one to each file", data.len());
    let data = from_json::<Document<Geometry>>(text)?.shape.data.swap_remove(0);
    ensure!(data.trims.is_none(), "`trims`: trimmed surfaces are not supported");

    let bases = match kind.as_str() {
        "curve" => vec![basis("", data.degree, data.knotvector, None)?],
        _ => vec![
            basis("_u", data.degree_u, data.knotvector_u, data.size_u)?,
            basis("_v", data.degree_v, data.knotvector_v, data.size_v)?,
        ],
    };
    let ControlPoints { points, weights } = data.control_points;
    let [_, components] = points.shape[..] else {
        bail!("`control_points.points` must be a list of points")
    };
    let points =
        Spline::tensor(bases, components, points.values).context("`control_points.points`")?;
    match weights {
        Some(weights) => Nurbs::new(points, weights).context("`control_points.weights`"),
        None if data.rational == Some(true) => {
            bail!("`rational` is true, but `control_points.weights` is missing")
        }
        None => Ok(points.into()),
    }
}

fn basis(
    suffix: &str,
    degree: Option<Whole>,
    knots: Option<Vec<f64>>,
    size: Option<Whole>,
) -> Result<KnotVector> {
    let degree = degree.with_context(|| format!("`degree{suffix}` is missing"))?;
    let knots = knots.with_context(|| format!("`knotvector{suffix}` is missing"))?;
    let basis =
        KnotVector::new(degree.0, knots).with_context(|| format!("`knotvector{suffix}`"))?;
    match size {
        Some(Whole(size)) if size != basis.dimension() => bail!(
            "`size{suffix}` is {size}, but the knots and degree call for {}",
            basis.dimension()
        ),
        _ => Ok(basis),
    }
}
