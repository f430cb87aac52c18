//! The public interface of `spline-ops`, against exact arithmetic, closed forms and identities.

mod distance;
mod gram;
mod nurbs;
mod support;
