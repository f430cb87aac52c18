//! A fault in a config.

use toml::Spanned;

/// What is wrong with a config, and at which byte.
pub(crate) struct Fault {
    pub offset: usize,
    pub cause: String,
}

pub(crate) fn fault<T, V>(at: &Spanned<V>, cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { offset: at.span().start, cause: cause.into() })
}
