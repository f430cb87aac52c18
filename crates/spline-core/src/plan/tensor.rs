//! The constants of a product, for programs that differentiate or compile it themselves.

use super::Plan;
use crate::check::checked_size;
use crate::interrupt::Pace;
use crate::kernel::Table;
use crate::memory::{reserve, with_capacity};
use crate::numeric::grid::Grid;
use crate::{KnotVector, Result, SparseMatrix};

/// A product as a sparse tensor: `h[i] += value · f[j] · g[l]` for each entry, on flat coefficients.
///
/// The arrays are equally long. Entries are sorted by `i`, no index triple comes twice, and no
/// value is zero unless it has underflowed. Every index fits a signed 32-bit integer too.
#[derive(Clone, Debug, PartialEq)]
pub struct ProductTensor {
    /// The coefficient of the product.
    pub i: Vec<u32>,
    /// The coefficient of f.
    pub j: Vec<u32>,
    /// The coefficient of g.
    pub l: Vec<u32>,
    /// The constant.
    pub values: Vec<f64>,
}

/// A constant, with its points of f and g.
#[derive(Clone, Copy)]
struct Entry {
    points: [usize; 2],
    value: f64,
}

impl Plan {
    /// The product as a sparse tensor, each constant to a relative error of order pε.
    ///
    /// ```
    /// use spline_core::{KnotVector, Plan};
    ///
    /// let line = [KnotVector::uniform(1, 1)?];
    /// let tensor = Plan::new(&line, &line)?.tensor()?;
    /// assert_eq!([tensor.i, tensor.j, tensor.l], [[0, 1, 1, 2], [0, 0, 1, 1], [0, 1, 0, 1]]);
    /// assert_eq!(tensor.values, [1.0, 0.5, 0.5, 1.0]);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it has more than [`MAX_SIZE`](crate::MAX_SIZE) entries. In several variables the numbers
    /// of entries of the directions multiply.
    pub fn tensor(&self) -> Result<ProductTensor> {
        let [f, g] = &self.factors;
        let pairing = self.pairing;
        let directions =
            (0..f.len()).map(|d| Table::new([&f[d], &g[d]], &self.bases[d])?.nonzeros());
        let directions: Vec<SparseMatrix> = directions.collect::<Result<_>>()?;
        let counts = directions.iter().map(|direction| direction.csr().values.len());
        let len = checked_size(counts.chain([pairing.outputs, pairing.terms]))?;
        let mut tensor = ProductTensor {
            i: with_capacity(len)?,
            j: with_capacity(len)?,
            l: with_capacity(len)?,
            values: with_capacity(len)?,
        };

        let points = Grid::new(self.bases.iter().map(KnotVector::dimension));
        let mut entries = Vec::new();
        let mut longer = Vec::new();
        let mut pace = Pace::default();
        for point in 0..points.size() {
            entries.clear();
            entries.push(Entry { points: [0, 0], value: 1.0 });
            for (d, i) in points.coordinates(point).enumerate() {
                let [n1, n2] = [f[d].dimension(), g[d].dimension()];
                longer.clear();
                reserve(&mut longer, entries.len() * directions[d].row(i).len())?;
                for &Entry { points: [j, l], value } in &entries {
                    longer.extend(directions[d].row(i).map(|(pair, constant)| Entry {
                        points: [j * n1 + pair / n2, l * n2 + pair % n2],
                        value: value * constant,
                    }));
                }
                std::mem::swap(&mut entries, &mut longer);
            }
            for output in 0..pairing.outputs {
                for term in 0..pairing.terms {
                    pace.advance(entries.len())?;
                    let components = pairing.components(output, term);
                    for (side, indices) in [&mut tensor.j, &mut tensor.l].into_iter().enumerate() {
                        let index =
                            |e: &Entry| e.points[side] * pairing.inputs[side] + components[side];
                        indices.extend(entries.iter().map(|entry| index(entry) as u32));
                    }
                    tensor.values.extend(entries.iter().map(|e| pairing.sign(term) * e.value));
                }
                tensor.i.resize(tensor.values.len(), (point * pairing.outputs + output) as u32);
            }
        }
        Ok(tensor)
    }
}
