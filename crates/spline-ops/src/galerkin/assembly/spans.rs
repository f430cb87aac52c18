//! The integrals ∫ DᵃBᵢ · DᵇCⱼ · Wₖ over single spans.
//!
//! A product with the constant 1 on the common breakpoints puts every B-spline in Bézier form. On
//! a span, the product of two Bernstein polynomials is a multiple of a third, and each one of
//! degree n integrates to the span's length over n + 1. Only derivatives bring in negative terms.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use spline_core::internal::{BernsteinProduct, Pace, combs, zeros};
use spline_core::{KnotVector, Spline, checked_size};

use super::pattern::alive;
use crate::Result;
use crate::galerkin::contract::LANES;

type Lanes = [f64; LANES];

/// The constant 1 in degree 0, on all the breakpoints that some knots have in an interval.
pub(super) fn common_spans(bases: [&KnotVector; 3], [start, end]: [f64; 2]) -> Result<Spline> {
    let mut breakpoints = vec![start];
    for (index, basis) in bases.iter().enumerate() {
        if !bases[..index].iter().any(|earlier| std::ptr::eq(*earlier, *basis)) {
            let alive = alive(basis, [start, end]);
            breakpoints.extend(&basis.knots()[alive.start + basis.degree() + 1..alive.end]);
        }
    }
    breakpoints.sort_by(f64::total_cmp);
    breakpoints.dedup();
    let ones = vec![1.0; breakpoints.len()];
    breakpoints.push(end);
    Ok(Spline::new(0, breakpoints, ones)?)
}

/// The Bézier points of every differentiated B-spline on each of some spans.
pub(super) struct Pieces {
    /// The degree once differentiated.
    degree: usize,
    /// The number of B-splines alive on a span.
    pub width: usize,
    starts: Vec<Start>,
    combs: Spline,
}

/// The first B-spline that is alive on a span.
#[derive(Clone, Copy)]
struct Start {
    index: usize,
    /// The comb that holds it. The next comb holds the next B-spline, cyclically.
    comb: usize,
}

impl Pieces {
    /// On the spans of a constant from [`common_spans`].
    pub(super) fn new(basis: &KnotVector, derivatives: usize, one: &Spline) -> Result<Self> {
        let (p, spans) = (basis.degree(), &one.bases()[0]);
        let alive = alive(basis, spans.domain());
        let knots = &basis.knots()[alive.start..=alive.end + p];
        let window = KnotVector::new(p, knots)?;
        let teeth = combs(&window)?;
        let mut combs = Spline::tensor([window], p + 1, teeth)?;
        for _ in 0..derivatives.min(p + 1) {
            combs = spline_core::internal::plain_derivative(&combs, 0)?;
        }
        let mut start = Start { index: alive.start, comb: 0 };
        let starts = spans.knots()[..spans.dimension()].iter().map(|&x| {
            while basis.knots()[start.index + p + 1] <= x {
                start.index += 1;
                start.comb = if start.comb == p { 0 } else { start.comb + 1 };
            }
            start
        });
        let degree = p.saturating_sub(derivatives);
        Ok(Self { degree, width: p + 1, starts: starts.collect(), combs: combs.multiply(one)? })
    }

    /// The first B-spline that is alive on a span.
    #[inline(always)]
    pub(super) fn first(&self, span: usize) -> usize {
        self.starts[span].index
    }

    /// Copies the Bézier points of the B-spline `first(span) + k` into one lane.
    #[inline(always)]
    fn gather(&self, span: usize, k: usize, lane: usize, out: &mut [Lanes]) {
        let comb = self.starts[span].comb + k;
        let comb = if comb < self.width { comb } else { comb - self.width };
        let points = &self.combs.coefficients()[span * out.len() * self.width + comb..];
        for (a, out) in out.iter_mut().enumerate() {
            out[lane] = points[a * self.width];
        }
    }

    /// Copies those of all the B-splines of a span, one after another.
    #[inline(always)]
    fn gather_all(&self, span: usize, lane: usize, out: &mut [Lanes]) {
        for k in 0..self.width {
            self.gather(span, k, lane, &mut out[k * (self.degree + 1)..][..=self.degree]);
        }
    }
}

/// The integrals over one span against one B-spline of the weight.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub span: usize,
    /// The B-spline of the weight.
    pub weight: usize,
    integrals: &'a [Lanes],
    lane: usize,
}

impl Element<'_> {
    /// The integrals from the place `first` on, in row-major order of the B-splines alive.
    #[inline(always)]
    pub(super) fn integrals(self, first: usize) -> impl Iterator<Item = f64> {
        self.integrals[first..].iter().map(move |lanes| lanes[self.lane % LANES])
    }
}

/// The three factors under the integral, on the same spans.
pub(super) struct Integrand<'a> {
    pub rows: &'a Pieces,
    pub columns: &'a Pieces,
    pub weights: &'a Pieces,
    pub breakpoints: &'a [f64],
}

impl Integrand<'_> {
    /// Visits every [`Element`], span by span. If the rows and columns are the same pieces, each
    /// element is exactly symmetric.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(Element)) -> Result<()> {
        let mut batch = Batch::new(self)?;
        let (spans, width) = (self.breakpoints.len() - 1, self.weights.width);
        let mut elements = (0..spans).flat_map(|span| (0..width).map(move |k| (span, k)));
        let mut places = Vec::with_capacity(LANES);
        let mut pace = Pace::default();
        loop {
            places.clear();
            places.extend(elements.by_ref().take(LANES));
            if places.is_empty() {
                return Ok(());
            }
            places.iter().enumerate().for_each(|(lane, &(span, k))| batch.load(lane, span, k));
            dispatch!(Level::new(), simd => batch.integrate(simd));
            for (lane, &(span, k)) in places.iter().enumerate() {
                let weight = self.weights.first(span) + k;
                visit(Element { span, weight, integrals: &batch.integrals, lane });
            }
            pace.advance(
                batch.rows.len() * batch.half.len() + batch.moments.len() * batch.weight.len(),
            )?;
        }
    }
}

/// One [`Element`] in each lane.
struct Batch<'a> {
    integrand: &'a Integrand<'a>,
    symmetric: bool,
    /// For the columns and rows, then for their product and the weight.
    factors: BernsteinProduct,
    weight_factors: BernsteinProduct,
    /// The Bézier points of each B-spline in turn. Symmetric columns are not stored again.
    rows: Vec<Lanes>,
    columns: Vec<Lanes>,
    weight: Vec<Lanes>,
    /// The integral of a Bernstein polynomial of the integrand's degree.
    area: Lanes,
    /// The integrals of the weight times each Bernstein polynomial of a row times a column.
    moments: Vec<Lanes>,
    /// The integrals of the weight and one row times each Bernstein polynomial of a column.
    half: Vec<Lanes>,
    integrals: Vec<Lanes>,
}

impl<'a> Batch<'a> {
    fn new(integrand: &'a Integrand<'a>) -> Result<Self> {
        let Integrand { rows, columns, weights, .. } = *integrand;
        let lanes = |shape: [usize; 2]| Ok::<_, crate::Error>(zeros(checked_size(shape)?)?);
        Ok(Self {
            integrand,
            symmetric: std::ptr::eq(rows, columns),
            factors: BernsteinProduct::new(columns.degree, rows.degree)?,
            weight_factors: BernsteinProduct::new(rows.degree + columns.degree, weights.degree)?,
            rows: lanes([rows.width, rows.degree + 1])?,
            columns: lanes([columns.width, columns.degree + 1])?,
            weight: lanes([1, weights.degree + 1])?,
            area: Lanes::default(),
            moments: lanes([1, rows.degree + columns.degree + 1])?,
            half: lanes([1, columns.degree + 1])?,
            integrals: lanes([rows.width, columns.width])?,
        })
    }

    #[inline(always)]
    fn load(&mut self, lane: usize, span: usize, k: usize) {
        let Integrand { rows, columns, weights, breakpoints } = *self.integrand;
        let lane = lane % LANES;
        rows.gather_all(span, lane, &mut self.rows);
        if !self.symmetric {
            columns.gather_all(span, lane, &mut self.columns);
        }
        weights.gather(span, k, lane, &mut self.weight);
        let degree = rows.degree + columns.degree + weights.degree;
        self.area[lane] = (breakpoints[span + 1] - breakpoints[span]) / (degree + 1) as f64;
    }

    #[inline(always)]
    fn integrate<S: Simd>(&mut self, simd: S) {
        let zero = f64x8::splat(simd, 0.0);
        let (p, q) = (self.integrand.rows.degree, self.integrand.columns.degree);
        let width = self.integrand.columns.width;
        for (moment, factors) in self.moments.iter_mut().zip(self.weight_factors.rows()) {
            let mut sum = zero;
            for (point, &factor) in self.weight.iter().zip(factors) {
                sum += f64x8::load_array_ref(simd, point) * factor;
            }
            (f64x8::load_array_ref(simd, &self.area) * sum).store_array(moment);
        }
        let columns = if self.symmetric { &self.rows } else { &self.columns };
        for i in 0..self.integrand.rows.width {
            let points = &self.rows[i * (p + 1)..][..=p];
            for (b, (half, factors)) in self.half.iter_mut().zip(self.factors.rows()).enumerate() {
                let mut sum = zero;
                for ((point, &factor), moment) in points.iter().zip(factors).zip(&self.moments[b..])
                {
                    let point = f64x8::load_array_ref(simd, point);
                    sum += point * factor * f64x8::load_array_ref(simd, moment);
                }
                sum.store_array(half);
            }
            for j in if self.symmetric { i } else { 0 }..width {
                let mut sum = zero;
                for (half, point) in self.half.iter().zip(&columns[j * (q + 1)..]) {
                    sum += f64x8::load_array_ref(simd, half) * f64x8::load_array_ref(simd, point);
                }
                sum.store_array(&mut self.integrals[i * width + j]);
                if self.symmetric {
                    sum.store_array(&mut self.integrals[j * width + i]);
                }
            }
        }
    }
}
