//! Writing the structs that [`b_form`](super::b_form) reads, as JSON or as a script.

use std::io::{self, Write};

use spline_core::internal::spline::clamped;
use spline_core::{KnotVector, Spline};
use spline_ops::Nurbs;
use spline_ops::internal::Homogeneous;

use super::array::{Array, shape_of};
use super::nested::{write_array, write_by_variable, write_knots};
use crate::error::{Error, Result, stopped, under};

/// Octave's points are in space, and its shapes are curves, surfaces and volumes.
const OCTAVE_DIMENSIONS: usize = 3;

/// The fields of a struct, ready to write.
pub(crate) struct MatlabStruct {
    /// What a script calls the struct.
    name: &'static str,
    form: &'static str,
    dim: usize,
    /// With the weight, if there is one, as the last component.
    coefs: Spline,
}

impl MatlabStruct {
    pub(super) fn for_octave(spline: &Nurbs) -> Result<Self> {
        let program = "Octave's nurbs package";
        let points = spline.points();
        Error::check_fit(program, "variables", OCTAVE_DIMENSIONS, points.variables())?;
        Error::check_fit(program, "components", OCTAVE_DIMENSIONS, points.components())?;
        let coefs = Homogeneous::to_stored(spline, OCTAVE_DIMENSIONS).map_err(under("coefs"))?;
        Ok(Self { name: "nrb", form: "B-NURBS", dim: coefs.components(), coefs })
    }

    pub(super) fn for_matlab(spline: &Nurbs) -> Result<Self> {
        let dim = spline.points().components();
        let (form, coefs) = match spline.as_spline() {
            Ok(polynomial) => ("B-", polynomial.clone()),
            Err(_) => ("rB", Homogeneous::to_stored(spline, dim).map_err(under("coefs"))?),
        };
        // MATLAB's domain is ours only on clamped knots.
        let coefs = clamped(&coefs).map_err(under("knots"))?;
        Ok(Self { name: "sp", form, dim, coefs })
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let bases = self.coefs.bases();
        let axes = [bases.len()].into_iter().chain(0..bases.len());
        let mut coefs = Array::of(&self.coefs).and_then(|c| c.permuted(axes)).map_err(stopped)?;
        if let [1, count] = coefs.shape[..] {
            coefs.shape = vec![count];
        }
        write!(out, "{{\n  \"form\": \"{}\",\n  \"knots\": ", self.form)?;
        write_by_variable(out, bases, write_knots)?;
        write!(out, ",\n  \"coefs\": ")?;
        write_array(out, &coefs.values, &coefs.shape)?;
        write!(out, ",\n  \"number\": ")?;
        write_by_variable(out, bases, write_number)?;
        write!(out, ",\n  \"order\": ")?;
        write_by_variable(out, bases, write_order)?;
        writeln!(out, ",\n  \"dim\": {}\n}}", self.dim)
    }

    /// Plain assignments, which need no toolbox, with the fields in the sequence that `spmak` or
    /// `nrbmak` gives them.
    pub(crate) fn write_script(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { name, form, dim, coefs } = self;
        let bases = coefs.bases();
        let fields = match *name {
            "nrb" => ["form", "dim", "number", "coefs", "knots", "order"],
            _ => ["form", "knots", "coefs", "number", "order", "dim"],
        };
        writeln!(out, "% Running this script defines the spline {name}.\n{name} = struct();")?;
        for field in fields {
            write!(out, "{name}.{field} = ")?;
            match field {
                "form" => write!(out, "'{form}'")?,
                "dim" => write!(out, "{dim}")?,
                "number" => write_by_variable(out, bases, write_number)?,
                "order" => write_by_variable(out, bases, write_order)?,
                "knots" => write_cell_of_knots(out, bases)?,
                _ => write_column_major(out, coefs)?,
            }
            writeln!(out, ";")?;
        }
        Ok(())
    }
}

fn write_number(out: &mut dyn Write, basis: &KnotVector) -> io::Result<()> {
    write!(out, "{}", basis.dimension())
}

fn write_order(out: &mut dyn Write, basis: &KnotVector) -> io::Result<()> {
    write!(out, "{}", basis.degree() + 1)
}

fn write_cell_of_knots(out: &mut dyn Write, bases: &[KnotVector]) -> io::Result<()> {
    if let [basis] = bases {
        return write_knots(out, basis);
    }
    for (i, basis) in bases.iter().enumerate() {
        out.write_all(if i == 0 { b"{" } else { b", " })?;
        write_knots(out, basis)?;
    }
    out.write_all(b"}")
}

/// One control point a line, with the first variable running fastest.
fn write_column_major(out: &mut dyn Write, coefs: &Spline) -> io::Result<()> {
    let variables = coefs.variables();
    let axes = (0..variables).rev().chain([variables]);
    let reversed = Array::of(coefs).and_then(|c| c.permuted(axes)).map_err(stopped)?;
    writeln!(out, "reshape([")?;
    for point in reversed.values.chunks(coefs.components()) {
        point.iter().try_for_each(|x| write!(out, " {x:?}"))?;
        writeln!(out)?;
    }
    let mut shape = shape_of(coefs);
    shape.rotate_right(1);
    write!(out, "]', {shape:?})")
}
