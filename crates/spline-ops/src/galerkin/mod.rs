//! Integrals of B-splines and splines: Gram matrices, curved patches, loads and inner products.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`space`], [`source`] | what the caller describes |
//! | [`gram`], [`forms`], [`load`], [`l2`] | what the caller asks for |
//! | [`patch`], [`fold`], [`quotient`] | the weights that geometries and rational splines give |
//! | [`fit`] | replaces a weight by polynomials on cells, to a tolerance |
//! | [`assembly`] | integrates polynomial weights exactly, into a sparse matrix |

mod assembly;
mod contract;
mod fit;
mod fold;
mod forms;
mod gram;
mod l2;
mod load;
mod parallel;
mod patch;
mod quotient;
mod source;
mod space;

pub use forms::{Galerkin, mass_matrix, stiffness_matrix};
pub use gram::Gram;
pub(crate) use gram::integrals_against;
pub use l2::{inner_product, inner_product_matrix, inner_products, norm};
pub(crate) use parallel::map_jobs;
pub(crate) use source::Function;
pub use source::Source;
pub use space::{Side, Space};
