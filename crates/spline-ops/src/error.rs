//! What can go wrong.

use crate::PatchSide;
use crate::limits::MAX_WEIGHT_RATIO;

/// The result of a fallible operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no result. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error(transparent)]
    Spline(#[from] spline_core::Error),
    #[error(transparent)]
    Collocation(collocation::Error),
    #[error("there are {expected} control points but {found} weights")]
    WeightCount { expected: usize, found: usize },
    #[error(
        "weight {index} is {value:?}; weights must be finite, and positive unless their function keeps one sign"
    )]
    BadWeight { index: usize, value: f64 },
    #[error("weights from {least:e} to {greatest:e} differ by a factor above {MAX_WEIGHT_RATIO:e}")]
    WeightRatio { least: f64, greatest: f64 },
    #[error("the denominator may vanish: it cannot be shown to keep one sign on the domain")]
    VanishingDenominator,
    #[error(
        "this operation needs a polynomial spline, but the weights are not all equal; `approximate` gives one within a tolerance"
    )]
    NotPolynomial,
    #[error(
        "in direction {direction} the space has the domain {space:?}, but the spline only {spline:?}"
    )]
    DomainNotCovered { direction: usize, space: [f64; 2], spline: [f64; 2] },
    #[error(
        "the mass matrix of direction {direction} (degree {degree}) is singular to working precision"
    )]
    SingularMassMatrix { direction: usize, degree: usize },
    #[error(
        "the projection did not converge in {steps} steps of conjugate gradients: the geometry's \
         Jacobian varies too much within a span, so use more spans or a lower degree"
    )]
    ProjectionNotConverged { steps: usize },
    #[error("the {method} method works in one variable only; use the direct method")]
    OneVariableOnly { method: crate::Method },
    #[error(
        "unknown method {name:?}; the methods are direct, improved, naive, collocation and bezier"
    )]
    UnknownMethod { name: String },
    #[error("this search works in at most three variables, but there are {found}")]
    TooManyVariablesToSearch { found: usize },
    #[error("{operation} works in at most {most} variables, but there are {found}")]
    TooManyVariables { operation: &'static str, most: usize, found: usize },
    #[error("direction {direction} is periodic, and has no sides")]
    PeriodicSide { direction: usize },
    #[error(
        "the ends of a period are one knot, and must be listed equally often, but the start is \
         listed {at_start} time(s) and the end {at_end}"
    )]
    SeamMultiplicity { at_start: usize, at_end: usize },
    #[error(
        "with a geometry, derivatives are in its {coordinates} coordinate(s): give a count for \
         each, with at most one derivative in all, not {found:?}"
    )]
    PatchDerivatives { coordinates: usize, found: Vec<usize> },
    #[error(
        "a geometry needs at least as many components as variables, and at most three, but this \
         has {variables} variable(s) and {components} component(s)"
    )]
    PatchShape { variables: usize, components: usize },
    #[error(
        "in direction {direction} the space has the domain {space:?}, but the geometry has \
         {patch:?}; they must be equal, so restrict or remap the geometry"
    )]
    PatchDomain { direction: usize, space: [f64; 2], patch: [f64; 2] },
    #[error(
        "the patch folds: its Jacobian determinant is positive at the parameters {positive:?} and \
         negative at {negative:?}"
    )]
    FoldedPatch { positive: Vec<f64>, negative: Vec<f64> },
    #[error(
        "the patch has no stiffness matrix: its Jacobian is singular near the parameters \
         {parameters:?}, and the integrals of the gradients diverge there; at a collapsed edge, \
         take a MultiPatch as the space"
    )]
    SingularPatch { parameters: Vec<f64> },
    #[error(
        "the integrand is too rough near the parameters {parameters:?} to reach the tolerance \
         {tolerance:e}; give a larger one (loads, projections and error norms also take an \
         absolute tolerance)"
    )]
    NotConverged { tolerance: f64, parameters: Vec<f64> },
    #[error("a MultiPatch needs at least one patch")]
    NoPatches,
    #[error(
        "patch {patch} has {} variable(s) and {} component(s), but patch 0 has {} and {}",
        .found[0], .found[1], .first[0], .first[1]
    )]
    MixedPatches { patch: usize, first: [usize; 2], found: [usize; 2] },
    #[error("patch {patch} jumps at {at:?} in direction {direction}; cut it in two there")]
    TornPatch { patch: usize, direction: usize, at: f64 },
    #[error("patch {patch} is thinner in direction {direction} than the tolerance {tolerance:.1e}")]
    ThinPatch { patch: usize, direction: usize, tolerance: f64 },
    #[error("patch {patch} repeats patch {earlier}")]
    RepeatedPatch { patch: usize, earlier: usize },
    #[error(
        "{} and {} touch near {point:?} but do not conform: they need the same ends, knots and \
         parametrisation, to the tolerance {tolerance:.1e}",
        .sides[0], .sides[1]
    )]
    SidesDoNotConform { sides: Box<[PatchSide; 2]>, point: Vec<f64>, tolerance: f64 },
    #[error("there is no patch {patch} among {patches}")]
    NoSuchPatch { patch: usize, patches: usize },
    #[error("each of {patches} patch(es) needs one spline, but there are {found}")]
    PatchCount { patches: usize, found: usize },
    #[error("the spaces of the rows and the columns must be on the same patches")]
    DifferentPatches,
    #[error(
        "the spline of patch {patch} is not in the space: it has other knots, or differs from a \
         neighbour where they are joined"
    )]
    NotInSpace { patch: usize },
    #[error("the condition holds on only a part of {side}; change it, or cut the patch there")]
    PartOfSide { side: PatchSide },
    #[error("there are no sides to integrate over")]
    NoSides,
    #[error("{side} collapses, so there is nothing to integrate over")]
    CollapsedSide { side: PatchSide },
    #[error("patch {patch}: {error}")]
    InPatch { patch: usize, error: Box<Error> },
    #[error("this spline cannot be approximated to {tolerance:e}: {reason}")]
    ToleranceOutOfReach { tolerance: f64, reason: &'static str },
    #[error(
        "the principal value diverges at {at:?}, where the function jumps from {from:?} to {to:?}"
    )]
    DivergentIntegral { at: f64, from: f64, to: f64 },
    #[error(
        "a boundary must not cross or touch itself, but curve {} at {:?} meets curve {} at {:?}",
        curves[0], parameters[0], curves[1], parameters[1]
    )]
    CurvesCross { curves: [usize; 2], parameters: [f64; 2] },
    #[error(
        "curve {} runs so close to curve {} that they cannot be shown not to cross",
        curves[0], curves[1]
    )]
    CurvesTooClose { curves: [usize; 2] },
    #[error("curve {curve} of the boundary has no length")]
    CurveWithoutLength { curve: usize },
    #[error(
        "a boundary needs a curve or more, and a space or density for each, but there are \
         {curves} curve(s) and {found} of those"
    )]
    CurveCount { curves: usize, found: usize },
    #[error("the function failed: {message}")]
    Function { message: String },
    #[error("the function is {value} at {point:?}; its values must be finite")]
    FunctionValue { point: Vec<f64>, value: f64 },
    #[error(
        "the function must give {components} value(s) for each of {points} points, but gave {found} in all"
    )]
    FunctionLength { points: usize, components: usize, found: usize },
    #[error("no point is {length:?} from the start: the curve's length is {total:?}")]
    LengthOutOfRange { length: f64, total: f64 },
    #[error("there are no curves to join")]
    NoCurves,
    #[error(
        "curve {curve} is {gap:e} from the nearest free end of the chain that holds curve 0, \
         which is above the tolerance {tolerance:e}"
    )]
    CurvesApart { curve: usize, gap: f64, tolerance: f64 },
}

impl From<collocation::Error> for Error {
    fn from(error: collocation::Error) -> Self {
        match error {
            collocation::Error::Spline(error) => Self::Spline(error),
            error => Self::Collocation(error),
        }
    }
}
