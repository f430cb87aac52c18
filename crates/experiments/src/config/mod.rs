//! An experiment, read from TOML and validated. `docs/experiments.md` describes every key.

mod claim;

use std::collections::BTreeMap;

use serde::Deserialize;
use spline_core::MAX_DEGREE;
use toml::Spanned;

pub(crate) use self::claim::Claim;
use crate::fault::{Fault, fault};
use crate::space::{Function, Space};
use crate::study::{Binomials, Panel, Study, columns};

const MAX_SWEEP_POINTS: usize = 10_000;

/// Exact rational arithmetic and dense matrices make the Galerkin studies slow beyond this.
const MAX_GALERKIN_DIMENSION: usize = 2000;
const MAX_GALERKIN_DEGREE: usize = 100;

pub(crate) struct Experiment {
    pub id: String,
    pub title: String,
    pub seed: u64,
    /// What the sweep changes, which names the first column.
    pub variable: &'static str,
    pub sweep: Vec<usize>,
    pub study: Study,
    /// What some panels' file names start with.
    pub figures: BTreeMap<Panel, String>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    #[default]
    Product,
    MassMatrix,
    Poisson,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    title: Option<String>,
    #[serde(default)]
    kind: Kind,
    #[serde(default)]
    seed: u64,
    binomials: Option<Spanned<Binomials>>,
    compare_binomials: Option<Spanned<bool>>,
    solution_power: Option<Spanned<u32>>,
    sweep: Spanned<Sweep>,
    f: Option<Spanned<Space>>,
    g: Option<Spanned<Space>>,
    space: Option<Spanned<Space>>,
    #[serde(default)]
    figures: BTreeMap<Panel, Spanned<String>>,
    #[serde(default)]
    claims: Vec<Spanned<Claim>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sweep {
    from: u32,
    to: Spanned<u32>,
    step: Option<Spanned<u32>>,
}

impl Sweep {
    fn values(&self) -> Result<Vec<usize>, Fault> {
        let (from, to) = (self.from as usize, *self.to.get_ref() as usize);
        let step = match &self.step {
            Some(step) if *step.get_ref() == 0 => return fault(step, "`step` must be at least 1"),
            step => step.as_ref().map_or(1, |step| *step.get_ref() as usize),
        };
        match (from..=to).step_by(step).size_hint().0 {
            0 => fault(&self.to, format!("`to` is {to}, which is less than `from`, {from}")),
            1..=MAX_SWEEP_POINTS => Ok((from..=to).step_by(step).collect()),
            _ => fault(&self.to, format!("a sweep has at most {MAX_SWEEP_POINTS} points")),
        }
    }
}

impl Experiment {
    /// The columns of its results.
    pub(crate) fn header(&self) -> Vec<&'static str> {
        [vec![self.variable], columns(&self.study)].concat()
    }

    pub(crate) fn parse(id: String, text: &str) -> Result<Self, Fault> {
        let document: Document = toml::from_str(text).map_err(|error| Fault {
            offset: error.span().map_or(0, |span| span.start),
            cause: error.message().to_owned(),
        })?;
        let sweep = document.sweep.get_ref().values()?;
        let study = document.study(&sweep)?;
        let spaces = [&document.f, &document.g, &document.space].into_iter().flatten();
        let Some(variable) = spaces.filter_map(|space| space.get_ref().swept()).next() else {
            return fault(
                &document.sweep,
                "nothing uses the sweep; set a `degree` or `breakpoints` to \"sweep\"",
            );
        };
        let columns = columns(&study);
        for claim in &document.claims {
            claim.get_ref().validate(&columns).or_else(|cause| fault(claim, cause))?;
        }
        for name in document.figures.values() {
            if !name.get_ref().chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_') {
                return fault(name, "a figure's name may have only letters, digits, `-` and `_`");
            }
        }
        Ok(Self {
            title: spline_io::printable(document.title.as_ref().unwrap_or(&id)),
            id,
            seed: document.seed,
            variable,
            sweep,
            study,
            figures: document
                .figures
                .into_iter()
                .map(|(panel, name)| (panel, name.into_inner()))
                .collect(),
            claims: document.claims.into_iter().map(Spanned::into_inner).collect(),
        })
    }
}

impl Document {
    fn study(&self, sweep: &[usize]) -> Result<Study, Fault> {
        let product = self.kind == Kind::Product;
        let keys = [
            ("binomials", self.binomials.as_ref().map(Spanned::span), product),
            ("compare_binomials", self.compare_binomials.as_ref().map(Spanned::span), product),
            (
                "solution_power",
                self.solution_power.as_ref().map(Spanned::span),
                self.kind == Kind::Poisson,
            ),
            ("f", self.f.as_ref().map(Spanned::span), product),
            ("g", self.g.as_ref().map(Spanned::span), product),
            ("space", self.space.as_ref().map(Spanned::span), !product),
        ];
        if let Some((key, Some(span), _)) = keys.into_iter().find(|key| key.1.is_some() && !key.2) {
            return Err(Fault {
                offset: span.start,
                cause: format!("`{key}` does not apply to this `kind` of experiment"),
            });
        }
        if product { self.product(sweep) } else { self.galerkin(sweep) }
    }

    fn product(&self, sweep: &[usize]) -> Result<Study, Fault> {
        let (f, g) = (required("f", &self.f, sweep)?, required("g", &self.g, sweep)?);
        if f.get_ref().function() == Function::OverlappingBSplines {
            return fault(f, "only [g] can be \"overlapping-b-splines\"");
        }
        let degree = |value| f.get_ref().degree(value) + g.get_ref().degree(value);
        if let Some(value) = sweep.iter().find(|&&value| degree(value) > MAX_DEGREE) {
            let cause =
                format!("at sweep value {value}, the product's degree is above {MAX_DEGREE}");
            return fault(g, cause);
        }
        Ok(Study::Product {
            f: f.get_ref().clone(),
            g: g.get_ref().clone(),
            binomials: self.binomials.as_ref().map(|choice| *choice.get_ref()).unwrap_or_default(),
            compare_binomials: self
                .compare_binomials
                .as_ref()
                .is_some_and(|choice| *choice.get_ref()),
        })
    }

    fn galerkin(&self, sweep: &[usize]) -> Result<Study, Fault> {
        let spanned = required("space", &self.space, sweep)?;
        let space = spanned.get_ref().clone();
        if let Some(function) = &space.function {
            return fault(function, "`function` applies only to [f] and [g]");
        }
        for &value in sweep {
            let degree = space.degree(value);
            let dimension = space.dimension(value);
            if dimension > MAX_GALERKIN_DIMENSION || degree > MAX_GALERKIN_DEGREE {
                let limits =
                    format!("degree {MAX_GALERKIN_DEGREE} and {MAX_GALERKIN_DIMENSION} B-splines");
                return fault(spanned, format!("this kind of experiment is limited to {limits}"));
            }
            if self.kind == Kind::Poisson && (degree == 0 || dimension < 3 || space.has_jumps()) {
                return fault(
                    spanned,
                    "a Poisson problem needs at least three continuous B-splines",
                );
            }
        }
        match (self.kind, &self.solution_power) {
            (Kind::Poisson, None) => Ok(Study::Poisson { space, solution_power: 10 }),
            (Kind::Poisson, Some(power)) => match *power.get_ref() {
                solution_power @ 1..=100 => Ok(Study::Poisson { space, solution_power }),
                _ => fault(power, "`solution_power` must be from 1 to 100"),
            },
            _ => Ok(Study::MassMatrix { space }),
        }
    }
}

/// A table that must be there, and be possible at every point of the sweep.
fn required<'a>(
    name: &str,
    space: &'a Option<Spanned<Space>>,
    sweep: &[usize],
) -> Result<&'a Spanned<Space>, Fault> {
    let space = space
        .as_ref()
        .ok_or(Fault { offset: 0, cause: format!("the table [{name}] is missing") })?;
    space.get_ref().validate(sweep)?;
    Ok(space)
}
