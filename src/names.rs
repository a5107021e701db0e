//! Enums whose variants users name, as in `--rule mplrs`.

use crate::Result;
use crate::error::{quoted, refuse};

/// Shows each variant as its name in lower case, and parses that name in any case. `$what` comes with its
/// article.
macro_rules! named_variants {
    ($type:ty, $what:literal: $($variant:ident)+) => {
        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let variants = [$(Self::$variant),+];
                Ok(variants[$crate::names::place(text, $what, &[$(stringify!($variant)),+])?])
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&match self { $(Self::$variant => stringify!($variant)),+ }.to_ascii_lowercase())
            }
        }
    };
}

pub(crate) use named_variants;

/// The place of `text` among `names`.
pub(crate) fn place(text: &str, what: &str, names: &[&str]) -> Result<usize> {
    if let Some(found) = names.iter().position(|name| name.eq_ignore_ascii_case(text)) {
        return Ok(found);
    }
    let (last, others) = names.split_last().expect("there are names");
    let choices = format!("{} or {last}", others.join(", ")).to_lowercase();
    refuse(format!("{} is not {what}; use {choices}", quoted(text)))
}
