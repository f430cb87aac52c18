//! The public interface of `spline-ops`, against exact arithmetic, closed forms and identities.

mod distance;
mod extrema;
mod gram;
mod intersections;
mod nurbs;
mod rational;
mod support;
