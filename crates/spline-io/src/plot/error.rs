//! What can go wrong with a picture.

/// The most that a legend lists.
pub(super) const MAX_SPLINES: usize = 24;

pub(super) type Result<T, E = PlotError> = std::result::Result<T, E>;

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum PlotError {
    #[error(transparent)]
    Spline(#[from] spline_ops::Error),
    #[error("a picture holds from 1 to {MAX_SPLINES} splines or graphs, but there are {count}")]
    Count { count: usize },
    #[error(
        "{name} has {variables} variables and {components} component(s), which no picture shows; \
         plot a section or a component of it"
    )]
    NoPicture { name: String, variables: usize, components: usize },
    #[error("{} is {} and {} {}; plot them apart", names[0], kinds[0], names[1], kinds[1])]
    Mixed { names: [String; 2], kinds: [&'static str; 2] },
    #[error("a colour map shows one scalar function of two variables, such as one component")]
    NoColourMap,
    #[error("the values are too large to plot")]
    TooLarge,
    #[error("unknown style {name:?}; the styles are auto, wireframe and colour-map")]
    UnknownStyle { name: String },
    #[error("cannot draw: {cause}")]
    Drawing { cause: String },
}
