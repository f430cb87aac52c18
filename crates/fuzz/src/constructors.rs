//! Any numbers as the arguments of a constructor.

#![no_main]

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use spline_core::{KnotVector, Spline};
use spline_ops::{Nurbs, PieceBasis, from_pieces};

/// Random bits are seldom sorted, equal or of ordinary size, so they are only one of the choices.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Number {
    Small(i8),
    NextTo(i8),
    PowerOfTen(i16),
    Any(f64),
}

/// Counts that are cheap, or past the limits. Those between are only slow.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Count {
    Few(u8),
    Huge(u32),
    NearlyAll(u8),
}

#[derive(Arbitrary, Debug)]
enum Knots {
    Listed { knots: Vec<Number>, sort: bool },
    Open { breakpoints: Vec<Number>, multiplicity: Count },
    Uniform { spans: Count },
}

#[derive(Arbitrary, Debug)]
enum Polynomial {
    Tensor,
    Lenient,
    ZeroPadded,
    Pieces { is_power: bool, multiplicity: Count },
}

#[derive(Arbitrary, Debug)]
enum Rational {
    Cartesian,
    Premultiplied,
    Quotient,
}

#[derive(Arbitrary, Debug)]
struct Input {
    polynomial: Polynomial,
    rational: Option<Rational>,
    components: Count,
    variables: Vec<(Count, Knots)>,
    /// Whether the lists below are repeated until they are as long as the knots call for.
    fit: bool,
    coefficients: Vec<Number>,
    weights: Vec<Number>,
}

/// Keeps a run to a few milliseconds.
const MAX_FITTED: usize = 2000;

impl Count {
    fn get(self) -> usize {
        match self {
            Self::Few(n) => usize::from(n % 8),
            Self::Huge(n) => spline_core::MAX_SIZE + n as usize,
            Self::NearlyAll(n) => usize::MAX - usize::from(n),
        }
    }
}

fn floats(numbers: &[Number]) -> Vec<f64> {
    let float = |number: &Number| match *number {
        Number::Small(n) => f64::from(n) / 10.0,
        Number::NextTo(n) => (f64::from(n) / 10.0).next_up(),
        Number::PowerOfTen(n) => 10f64.powi(i32::from(n / 2 % 330)) * f64::from(1 - 2 * (n & 1)),
        Number::Any(x) => x,
    };
    numbers.iter().map(float).collect()
}

impl Knots {
    fn get(&self, degree: usize) -> spline_core::Result<Vec<f64>> {
        let basis = match self {
            Self::Listed { knots, sort } => {
                let mut knots = floats(knots);
                if *sort {
                    knots.sort_by(f64::total_cmp);
                }
                return Ok(knots);
            }
            Self::Open { breakpoints, multiplicity } => {
                KnotVector::open(degree, &floats(breakpoints), multiplicity.get())
            }
            Self::Uniform { spans } => KnotVector::uniform(degree, spans.get()),
        };
        basis.map(KnotVector::into_knots)
    }
}

impl Input {
    fn spline(&self, components: usize, numbers: &[Number]) -> spline_ops::Result<Spline> {
        let bases = self.variables.iter().map(|(p, knots)| Ok((p.get(), knots.get(p.get())?)));
        let bases = bases.collect::<spline_core::Result<Vec<_>>>()?;
        let count = |(p, t): &(usize, Vec<f64>)| match self.polynomial {
            Polynomial::Pieces { .. } => {
                t.len().saturating_sub(1).saturating_mul(p.saturating_add(1))
            }
            _ => t.len().saturating_sub(p.saturating_add(1)),
        };
        let size = bases.iter().map(count).fold(components, usize::saturating_mul);
        let len = if self.fit { size.min(MAX_FITTED) } else { numbers.len() };
        let values: Vec<f64> = floats(numbers).into_iter().cycle().take(len).collect();
        Ok(match self.polynomial {
            Polynomial::Tensor => {
                let bases = bases.into_iter().map(|(p, t)| KnotVector::new(p, t));
                Spline::tensor(bases.collect::<Result<Vec<_>, _>>()?, components, values)?
            }
            Polynomial::Lenient => Spline::lenient(bases, components, values)?,
            Polynomial::ZeroPadded => Spline::zero_padded_tensor(bases, components, values)?,
            Polynomial::Pieces { is_power, multiplicity } => {
                let basis = if is_power { PieceBasis::Power } else { PieceBasis::Bernstein };
                let variables: Vec<_> = bases.iter().map(|(p, t)| (*p, &t[..])).collect();
                from_pieces(basis, &variables, components, &values, multiplicity.get())?
            }
        })
    }

    fn nurbs(&self) -> spline_ops::Result<Nurbs> {
        let points = self.spline(self.components.get(), &self.coefficients)?;
        let len = points.coefficients().len() / points.components();
        let len = if self.fit { len } else { self.weights.len() };
        let weights: Vec<f64> = floats(&self.weights).into_iter().cycle().take(len).collect();
        match self.rational {
            None => Ok(points.into()),
            Some(Rational::Cartesian) => Nurbs::new(points, weights),
            Some(Rational::Premultiplied) => Nurbs::from_premultiplied(&points, weights),
            Some(Rational::Quotient) => {
                Nurbs::from_quotient(&points, &self.spline(1, &self.weights)?)
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    if let Ok(spline) = input.nurbs() {
        fuzz::check(&spline);
    }
});
