//! What geomdl's `exchange.export_json` writes and `import_json` reads.
//!
//! Points are Cartesian, in one flat list: v runs fastest, then u, then w.

use std::io::{self, Write};

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use spline_core::KnotVector;
use spline_core::internal::memory::copied;
use spline_ops::Nurbs;

use super::array::{Array, shape_of, size_of_shape, whole};
use super::json::Json;
use super::nested::{write_array, write_knots};
use super::stored_bases::StoredBases;
use crate::error::{Error, Result, stopped, under};
use crate::text::quoted;

/// `shape.type` for one, two and three variables.
const KINDS: [&str; 3] = ["curve", "surface", "volume"];

/// How the keys of each variable end.
fn suffixes(variables: usize) -> &'static [&'static str] {
    if variables == 1 { &[""] } else { &["_u", "_v", "_w"][..variables] }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GeomdlFile<'a> {
    #[serde(borrow)]
    shape: Container<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Container<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "count")]
    _count: Option<IgnoredAny>,
    #[serde(borrow)]
    data: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(dead_code, reason = "keys that do not affect the function are named to be accepted")]
struct Geometry {
    degree: Option<f64>,
    knotvector: Option<Array>,
    degree_u: Option<f64>,
    knotvector_u: Option<Array>,
    size_u: Option<f64>,
    degree_v: Option<f64>,
    knotvector_v: Option<Array>,
    size_v: Option<f64>,
    degree_w: Option<f64>,
    knotvector_w: Option<Array>,
    size_w: Option<f64>,
    control_points: ControlPoints,
    rational: Option<bool>,
    dimension: Option<f64>,
    trims: Option<IgnoredAny>,
    r#type: Option<IgnoredAny>,
    delta: Option<IgnoredAny>,
    name: Option<IgnoredAny>,
    id: Option<IgnoredAny>,
    reversed: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ControlPoints {
    points: Array,
    weights: Option<Array>,
}

/// The number of variables that the shapes in a file have, and each shape.
pub(super) fn container(json: Json) -> Result<(usize, Vec<Json>)> {
    let Container { kind, data, .. } = json.read::<GeomdlFile>()?.shape;
    let Some(index) = KINDS.iter().position(|&known| known == kind) else {
        let cause = format!("is {:?}, but must be a curve, surface or volume", quoted(&kind));
        return Err(Error::bad_key("shape.type", cause));
    };
    Ok((index + 1, data.into_iter().map(|raw| json.part(raw)).collect()))
}

pub(super) fn read(json: Json, variables: usize) -> Result<Nurbs> {
    let data: Geometry = json.read()?;
    if data.trims.is_some() {
        let cause = "is there, but trims are not supported; remove it to read the whole surface";
        return Err(Error::bad_key("trims", cause));
    }
    let directions = [
        (data.degree, data.knotvector, None),
        (data.degree_u, data.knotvector_u, data.size_u),
        (data.degree_v, data.knotvector_v, data.size_v),
        (data.degree_w, data.knotvector_w, data.size_w),
    ];
    let directions = directions.into_iter().skip(usize::from(variables > 1));
    let mut bases = StoredBases::default();
    for (suffix, (degree, knots, size)) in suffixes(variables).iter().zip(directions) {
        let [degree_key, knots_key, size_key] =
            ["degree", "knotvector", "size"].map(|key| format!("{key}{suffix}"));
        let degree = degree.ok_or_else(|| Error::bad_key(&degree_key, "is missing"))?;
        let knots = knots.ok_or_else(|| Error::bad_key(&knots_key, "is missing"))?;
        let count =
            bases.push(&knots_key, whole(&degree_key, degree)?, flat(&knots_key, knots)?.values)?;
        if let Some(size) = size.filter(|&size| size != count as f64) {
            let cause = format!("is {size}, but the knots and degree call for {count}");
            return Err(Error::bad_key(&size_key, cause));
        }
    }

    let points_key = "control_points.points";
    let weights_key = "control_points.weights";
    let ControlPoints { points, weights } = data.control_points;
    let [_, stored @ (1..)] = points.shape[..] else {
        return Err(Error::bad_key(points_key, "must be a list of points"));
    };
    let components = without_padding(&points, stored, data.dimension);
    let points = points.with_components(components).map_err(under(points_key))?;
    let points = in_our_order(points_key, points, &bases.grid())?;
    let points = bases.spline(points_key, components, points)?;
    match weights {
        Some(weights) => {
            let weights = in_our_order(weights_key, flat(weights_key, weights)?, &bases.grid())?;
            bases.weighted(points, weights_key, weights)
        }
        None if data.rational == Some(true) => {
            Err(Error::bad_key(weights_key, "is missing, but `rational` is true"))
        }
        None => Ok(points.into()),
    }
}

fn flat(key: &str, list: Array) -> Result<Array> {
    if list.shape.len() == 1 {
        Ok(list)
    } else {
        Err(Error::bad_key(key, "must be a list of numbers"))
    }
}

/// The number of components, less the zeros past `dimension` that [`GeomdlShape::new`] adds.
fn without_padding(points: &Array, stored: usize, dimension: Option<f64>) -> usize {
    let claimed = dimension.map_or(stored, |n| (n as usize).clamp(1, stored));
    let mut padding = points.values.chunks(stored).flat_map(|point| &point[claimed..]);
    if padding.all(|&x| x == 0.0) { claimed } else { stored }
}

/// The numbers of a list with one entry for each control point.
fn in_our_order(key: &str, list: Array, grid: &[usize]) -> Result<Vec<f64>> {
    let found = list.shape[0];
    if found != size_of_shape(grid) {
        let cause = format!("has {found} entries, but the knots and degree call for {grid:?}");
        return Err(Error::bad_key(key, cause));
    }
    let &[u, v, w] = grid else { return Ok(list.values) };
    let shape = vec![w, u, v, list.stride(0)];
    Ok(Array { values: list.values, shape }.permuted([1, 2, 0, 3]).map_err(under(key))?.values)
}

/// A spline that geomdl can hold.
pub(crate) struct GeomdlShape(Nurbs);

impl GeomdlShape {
    pub(super) fn new(spline: &Nurbs) -> Result<Self> {
        let bases = spline.points().bases();
        Error::check_fit("geomdl", "variables", KINDS.len(), bases.len())?;
        let mut spline = spline.clone();
        // To geomdl, degree 0 means that the degree is not yet set.
        for direction in (0..bases.len()).filter(|&d| bases[d].degree() == 0) {
            spline = spline.elevate(direction, 1).map_err(under("degree"))?;
        }
        Ok(Self(spline))
    }

    /// geomdl maps all the knots of each variable onto [0, 1].
    pub(super) fn keeps_its_knots(&self) -> bool {
        let mut knots = self.0.points().bases().iter().map(KnotVector::knots);
        knots.all(|knots| knots[0] == 0.0 && knots[knots.len() - 1] == 1.0)
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let points = self.0.points();
        let weights = self.0.weights();
        let variables = points.variables();
        let kind = KINDS[variables - 1];
        writeln!(out, r#"{{"shape": {{"type": "{kind}", "count": 1, "data": [{{"#)?;
        writeln!(out, r#"  "type": "spline","#)?;
        writeln!(out, r#"  "rational": {},"#, weights.is_some())?;
        writeln!(out, r#"  "dimension": {},"#, points.components())?;
        for (suffix, basis) in suffixes(variables).iter().zip(points.bases()) {
            writeln!(out, r#"  "degree{suffix}": {},"#, basis.degree())?;
            if variables > 1 {
                writeln!(out, r#"  "size{suffix}": {},"#, basis.dimension())?;
            }
            write!(out, r#"  "knotvector{suffix}": "#)?;
            write_knots(out, basis)?;
            writeln!(out, ",")?;
        }
        let in_their_order = |array: Array| match variables {
            3 => Ok(array.permuted([2, 0, 1, 3]).map_err(stopped)?.values),
            _ => io::Result::Ok(array.values),
        };
        // geomdl wants two coordinates or more, and three of a volume.
        let components = points.components().max(variables).max(2);
        let padded = Array::of(points).and_then(|array| array.with_components(components));
        let padded = in_their_order(padded.map_err(stopped)?)?;
        write!(out, r#"  "control_points": {{"points": "#)?;
        write_array(out, &padded, &[padded.len() / components, components])?;
        if let Some(weights) = weights {
            let shape = [&shape_of(points)[..variables], &[1]].concat();
            let weights =
                in_their_order(Array { values: copied(weights).map_err(stopped)?, shape })?;
            write!(out, r#", "weights": "#)?;
            write_array(out, &weights, &[weights.len()])?;
        }
        writeln!(out, "}}\n}}]}}}}")
    }
}
