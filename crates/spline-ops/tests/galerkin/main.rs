//! Curved patches, periodic spaces, loads and approximation, against Gauss quadrature that shares
//! no code with the library, and against closed forms.

mod approximate;
mod gauss;
mod integrals;
mod loads;
mod patches;
mod periodic;
mod resources;
mod shapes;
