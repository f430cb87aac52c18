//! The kinds of study, with the columns and panels that configs, results and figures all name.

use serde::Deserialize;

use crate::space::Space;

pub(crate) enum Study {
    Product { f: Space, g: Space, binomials: Binomials, compare_binomials: bool },
    MassMatrix { space: Space },
    Poisson { space: Space, solution_power: u32 },
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Binomials {
    #[default]
    Rounded,
    Product,
    LogGamma,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Panel {
    Error,
    Condition,
    Terms,
    MeanTerms,
    Scattered,
    Binomials,
}

pub(crate) const COLUMNS: [&str; 11] = [
    "coefficients",
    "error_direct",
    "error_improved",
    "error_collocation",
    "error_direct_scattered",
    "error_improved_scattered",
    "error_collocation_scattered",
    "condition",
    "terms_naive",
    "terms_mean",
    "breakdowns",
];

const BINOMIAL_COLUMNS: [&str; 3] =
    ["error_binomials_rounded", "error_binomials_product", "error_binomials_log_gamma"];

const MASS_COLUMNS: [&str; 5] = [
    "dimension",
    "error_direct",
    "error_collocation",
    "error_direct_entrywise",
    "error_collocation_entrywise",
];

const POISSON_COLUMNS: [&str; 6] = [
    "dimension_p",
    "error_direct_p",
    "error_collocation_p",
    "dimension_k",
    "error_direct_k",
    "error_collocation_k",
];

/// The columns of a study, after the sweep value.
pub(crate) fn columns(study: &Study) -> Vec<&'static str> {
    match study {
        Study::Product { compare_binomials: false, .. } => COLUMNS.to_vec(),
        Study::Product { .. } => [&COLUMNS[..], &BINOMIAL_COLUMNS].concat(),
        Study::MassMatrix { .. } => MASS_COLUMNS.to_vec(),
        Study::Poisson { .. } => POISSON_COLUMNS.to_vec(),
    }
}
