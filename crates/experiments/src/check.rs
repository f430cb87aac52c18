//! The accuracy regression: claims, and agreement with the stored results.

use anyhow::Result;
use spline_core::internal::numeric::range;

use crate::config::{Claim, Experiment};
use crate::study::BEZIER_COLUMNS;
use crate::table::{Cell, Entry, Table};

/// The factor by which an error may differ from the stored one, if it is a maximum over many
/// roundings, and if a few dominant ones decide it.
const STEADY_ERROR_BAND: f64 = 4.0;
const ERRATIC_ERROR_BAND: f64 = 100.0;

/// An estimate of κ has a relative error of about κε. It may differ by this many times that, and
/// where that reaches 1 it only says "singular".
const CONDITION_BAND: f64 = 100.0;

/// The same however small κ is, since the rounding of a long solve adds up.
const LEAST_CONDITION_BAND: f64 = 1e-9;

/// An order is the logarithm of a ratio of errors that are far above rounding, so it hardly moves.
const ORDER_BAND: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Holds,
    /// A claim that the config marks as refuted, and that is.
    Refuted,
    /// The sweep has none of the claim's rows.
    Untested,
    Failed,
}

impl Verdict {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Refuted => "does not hold",
            Self::Untested => "not in sweep",
            Self::Failed => "FAILED",
        }
    }
}

pub(crate) struct Finding {
    pub verdict: Verdict,
    pub text: String,
}

/// One finding for each claim, and one for each way in which the stored results differ.
pub(crate) fn findings(experiment: &Experiment, fresh: &Table, stored: &Table) -> Vec<Finding> {
    let mut findings: Vec<Finding> =
        experiment.claims.iter().map(|claim| judge(claim, fresh)).collect();
    let mut differences = differences(fresh, stored);
    if differences.is_empty() {
        // A stored value can be within its band and still on the wrong side of a claim.
        for (claim, in_fresh) in experiment.claims.iter().zip(&findings) {
            let has_columns = claim.columns.iter().chain(&claim.over).all(|name| stored.has(name));
            let in_stored = judge(claim, stored);
            if has_columns && in_stored.verdict != in_fresh.verdict {
                differences.push(format!("in the stored results: {}", in_stored.text));
            }
        }
    }
    if differences.is_empty() {
        let text = "The stored results are reproduced".into();
        findings.push(Finding { verdict: Verdict::Holds, text });
    }
    findings.extend(differences.into_iter().map(|text| Finding { verdict: Verdict::Failed, text }));
    findings
}

fn judge(claim: &Claim, table: &Table) -> Finding {
    let (verdict, detail) = match test(claim, table) {
        Ok((Verdict::Holds, detail)) if claim.refuted => {
            (Verdict::Failed, format!("marked as refuted, but it holds: {detail}"))
        }
        Ok((Verdict::Failed, detail)) if claim.refuted => (Verdict::Refuted, detail),
        outcome => outcome.unwrap_or_else(|error| (Verdict::Failed, error.to_string())),
    };
    Finding { verdict, text: format!("{} ({detail})", spline_io::printable(&claim.says)) }
}

/// Whether a claim holds, with the range of its values or the first that breaks it.
fn test(claim: &Claim, table: &Table) -> Result<(Verdict, String)> {
    let rows = claim.from.unwrap_or(0)..=claim.to.unwrap_or(u32::MAX);
    let bounds = claim.at_least.unwrap_or(0.0)..=claim.at_most.unwrap_or(f64::INFINITY);
    let divisors = claim.over.as_ref().map(|name| table.column(name)).transpose()?;
    let mut values = Vec::new();
    for name in &claim.columns {
        let mut previous = f64::NEG_INFINITY;
        let entries = table.column(name)?.into_iter().enumerate();
        for (i, Entry { at, cell }) in entries.filter(|(_, entry)| rows.contains(&entry.at)) {
            // A method that gave no result has an unbounded error.
            let divisor = divisors.as_ref().map_or(Some(1.0), |divisors| divisors[i].cell);
            let value = cell.unwrap_or(f64::INFINITY) / divisor.unwrap_or(f64::INFINITY);
            if !bounds.contains(&value) || (claim.increasing && value <= previous) {
                let over = claim.over.as_ref().map(|name| format!(" / {name}")).unwrap_or_default();
                let detail = format!("{name}{over} is {value:.2e} at {} {at}", table.columns[0]);
                return Ok((Verdict::Failed, detail));
            }
            previous = value;
            values.push(value);
        }
    }
    if values.is_empty() {
        return Ok((Verdict::Untested, "no rows".into()));
    }
    let [least, most] = range(values);
    Ok((Verdict::Holds, format!("{least:.1e} to {most:.1e}")))
}

/// The first disagreement in each column.
fn differences(fresh: &Table, stored: &Table) -> Vec<String> {
    let [new, old] = [fresh, stored].map(|table| table.rows.iter().map(|row| row.at));
    let sweeps = format!("the {} stored rows differ from the config's {}", old.len(), new.len());
    if new.ne(old) {
        return vec![format!("the sweep values of {sweeps}")];
    }
    let variable = &fresh.columns[0];
    let differences = fresh.columns[1..].iter().filter_map(|name| {
        let (Ok(new), Ok(old)) = (fresh.column(name), stored.column(name)) else {
            let optional = BEZIER_COLUMNS.contains(&name.as_str());
            return (!optional).then(|| format!("the stored results have no column {name}"));
        };
        let (new, old) =
            new.iter().zip(&old).find(|(new, old)| !agree(name, new.cell, old.cell))?;
        let at = new.at;
        let [new, old] =
            [new.cell, old.cell].map(|c| c.map_or("empty".into(), |x| format!("{x:?}")));
        Some(format!("{name} at {variable} {at} is {new}, but {old} is stored"))
    });
    differences.collect()
}

/// Counts must be equal. The rest is rounding error, which another processor or maths library may
/// change by a factor but not in kind.
fn agree(column: &str, a: Cell, b: Cell) -> bool {
    let (Some(a), Some(b)) = (a, b) else { return a == b };
    let low = a.min(b);
    let high = a.max(b);
    let within = |factor: f64| high <= factor * low.max(f64::EPSILON);
    match column {
        _ if column.starts_with("condition") => {
            let uncertainty = CONDITION_BAND * low * f64::EPSILON;
            uncertainty >= 1.0 || within(1.0 + LEAST_CONDITION_BAND + uncertainty)
        }
        _ if column.starts_with("error") => {
            let is_erratic =
                ["collocation", "log_gamma", "bezier"].iter().any(|word| column.contains(word));
            within(if is_erratic { ERRATIC_ERROR_BAND } else { STEADY_ERROR_BAND })
        }
        _ if column.starts_with("order") => high - low <= ORDER_BAND,
        _ => a == b,
    }
}
