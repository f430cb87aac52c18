//! Which figures an experiment has, and what is in each.

mod axis;
mod draw;

use anyhow::Result;
use plotters::style::RGBColor;

use self::axis::Scale;
use self::draw::{Chart, Marker, Series, Style};
use crate::config::Experiment;
use crate::study::{Panel, Study};
use crate::table::Table;

// Colours of Okabe and Ito, which colour-blind readers can tell apart. Markers repeat the
// distinction for greyscale.
const DIRECT: Style = Style(RGBColor(0, 114, 178), Marker::Disc);
const IMPROVED: Style = Style(RGBColor(0, 158, 115), Marker::OpenSquare);
const COLLOCATION: Style = Style(RGBColor(213, 94, 0), Marker::Triangle);
const DIRECT_OTHER: Style = Style(RGBColor(86, 180, 233), Marker::OpenCircle);
const COLLOCATION_OTHER: Style = Style(RGBColor(230, 159, 0), Marker::OpenTriangle);
const NAIVE: Style = Style(RGBColor(204, 121, 167), Marker::Diamond);

const EPSILON: Scale = Scale::Log { mark: Some((f64::EPSILON, "ε")) };
const SINGULAR: Scale = Scale::Log { mark: Some((1.0 / f64::EPSILON, "1/ε")) };

/// A panel's name, the label and scale of its y axis, and its series as (column, label, style).
type Layout = (&'static str, &'static str, Scale, Vec<(&'static str, &'static str, Style)>);

/// The file name and the SVG of each figure.
pub(crate) fn all(experiment: &Experiment, table: &Table) -> Result<Vec<(String, String)>> {
    let panels = match experiment.study {
        Study::Product { compare_binomials, .. } => {
            let always =
                [Panel::Error, Panel::Condition, Panel::Terms, Panel::MeanTerms, Panel::Scattered];
            let panels = always.into_iter().chain(compare_binomials.then_some(Panel::Binomials));
            panels.map(|panel| (panel, product_layout(panel))).collect()
        }
        Study::MassMatrix { .. } => vec![(Panel::Error, mass_layout())],
        Study::Poisson { .. } => vec![(Panel::Error, poisson_layout())],
    };
    let x_label = match experiment.variable {
        "degree" => "Degree",
        "level" => "Refinement level n",
        _ => "Breakpoints",
    };
    let figures = panels.into_iter().map(|(panel, (name, y_label, scale, series))| {
        let series = series.into_iter().map(|(column, label, style)| {
            Ok(Series { label, style, points: table.column(column)? })
        });
        let chart = Chart {
            title: &experiment.title,
            x_label,
            y_label,
            scale,
            series: series.collect::<Result<_>>()?,
        };
        let prefix =
            experiment.figures.get(&panel).map(|prefix| format!("{prefix}-")).unwrap_or_default();
        Ok((format!("{prefix}{}-{name}.svg", experiment.id), chart.to_svg()?))
    });
    figures.collect()
}

fn product_layout(panel: Panel) -> Layout {
    let mean_terms = ("terms_mean", "Algorithm 4: mean distinct terms", IMPROVED);
    match panel {
        Panel::Error => (
            "error",
            "Relative error at 201 points",
            EPSILON,
            vec![
                ("error_collocation", "Collocation", COLLOCATION),
                ("error_improved", "Algorithm 4", IMPROVED),
                ("error_direct", "Direct kernel", DIRECT),
            ],
        ),
        Panel::Condition => (
            "condition",
            "Estimated condition number κ₁",
            SINGULAR,
            vec![(
                "condition",
                "Collocation matrix (singular to working precision above 1/ε)",
                COLLOCATION,
            )],
        ),
        Panel::Terms => (
            "terms",
            "Terms for each coefficient",
            Scale::Log { mark: None },
            vec![("terms_naive", "Algorithm 3: C(p, p₁)", NAIVE), mean_terms],
        ),
        Panel::MeanTerms => {
            ("mean-terms", "Terms for each coefficient", Scale::Linear, vec![mean_terms])
        }
        Panel::Scattered => (
            "scattered",
            "Relative error",
            EPSILON,
            vec![
                ("error_collocation_scattered", "Collocation, 2,001 random points", COLLOCATION),
                ("error_collocation", "Collocation, 201 even points", COLLOCATION_OTHER),
                ("error_improved_scattered", "Algorithm 4, 2,001 random points", IMPROVED),
                ("error_direct_scattered", "Direct kernel, 2,001 random points", DIRECT),
            ],
        ),
        Panel::Binomials => (
            "binomials",
            "Relative error of Algorithm 4 at 201 points",
            EPSILON,
            vec![
                ("error_binomials_log_gamma", "Binomials by log-gamma", NAIVE),
                ("error_binomials_product", "By a running product", COLLOCATION_OTHER),
                ("error_binomials_rounded", "Correctly rounded", IMPROVED),
            ],
        ),
    }
}

fn mass_layout() -> Layout {
    (
        "error",
        "Largest relative error of an entry",
        EPSILON,
        vec![
            ("error_collocation_entrywise", "Collocation, against its own size", COLLOCATION),
            ("error_collocation", "Collocation, against the largest", COLLOCATION_OTHER),
            ("error_direct_entrywise", "Direct, against its own size", DIRECT),
            ("error_direct", "Direct, against the largest", DIRECT_OTHER),
        ],
    )
}

fn poisson_layout() -> Layout {
    (
        "error",
        "Relative error of the solution",
        EPSILON,
        vec![
            ("error_collocation_p", "Collocation, p-refinement", COLLOCATION),
            ("error_collocation_k", "Collocation, k-refinement", COLLOCATION_OTHER),
            ("error_direct_p", "Direct, p-refinement", DIRECT),
            ("error_direct_k", "Direct, k-refinement", DIRECT_OTHER),
        ],
    )
}
