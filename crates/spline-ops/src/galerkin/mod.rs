//! Integrals of B-splines and splines: Gram matrices, curved patches, projection and inner products.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`space`], [`source`] | what the caller describes |
//! | [`gram`], [`forms`], [`load`], [`projection`], [`l2`] | what the caller asks for |
//! | [`patch`], [`fold`], [`tangents`], [`quotient`] | the weights that geometries and rational splines give |
//! | [`fit`] | replaces a weight by polynomials on cells, to a tolerance |
//! | [`assembly`] | integrates polynomial weights exactly, into a sparse matrix |
//! | [`contract`], [`cholesky`] | the linear algebra under these |

mod assembly;
mod cholesky;
mod contract;
mod fit;
mod fold;
mod forms;
mod gram;
mod l2;
mod load;
mod patch;
mod projection;
mod quotient;
mod source;
mod space;
mod tangents;

pub use forms::{Galerkin, mass_matrix, stiffness_matrix};
pub use gram::Gram;
pub use l2::{inner_product, inner_product_matrix, inner_products, norm};
pub use projection::project;
pub use source::Source;
pub use space::{Side, Space};
