//! Rows as structs, each with all that tables and figures need to know of it.

use super::cell::Cell;

/// A row of results. Later versions may add columns at the end.
pub trait Record {
    /// The names of the columns.
    const COLUMNS: &'static [&'static str];

    /// What the columns are for.
    #[doc(hidden)]
    const LAYOUT: &'static Layout = &Layout::UNKNOWN;

    /// A cell for each column.
    fn cells(&self) -> Vec<Cell>;
}

/// What a type of row declares of itself.
#[derive(Debug)]
pub struct Layout {
    /// Rows of one kind share a figure.
    pub kind: &'static str,
    /// All its columns.
    pub columns: &'static [&'static str],
    /// The numeric columns by which a saved table is known for this type, and which its figure needs.
    pub told_by: &'static [&'static str],
    /// Rows that agree in these are replicates of one case. No figure pools rows that differ in one of them.
    pub series: &'static [&'static str],
    /// The columns that a terminal shows, or none for all. Where one has two names, the second takes the
    /// first one's place if it is known.
    pub shown: &'static [&'static [&'static str]],
    /// The columns that LaTeX heads with a symbol of this type's own. `\share` stands for the share of the
    /// jobs that the row's rule counts.
    pub heads: &'static [(&'static str, &'static str)],
}

impl Layout {
    pub(crate) const UNKNOWN: Self =
        Self { kind: "", columns: &[], told_by: &[], series: &[], shown: &[], heads: &[] };
}

/// Declares a struct whose public fields are its columns, and then its [`Layout`]. Add a new type to
/// `catalog.rs`.
macro_rules! record {
    (
        $(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* }
        kind: $kind:literal,
        told_by: [$($told:ident),*],
        series: [$($series:ident),*],
        $(shown: [$($($shown:ident)/+),*],)?
        $(heads: [$($headed:ident: $head:literal),* $(,)?],)?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, serde::Serialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl $crate::table::Record for $name {
            const COLUMNS: &'static [&'static str] = &[$(stringify!($field)),*];

            const LAYOUT: &'static $crate::table::Layout = {
                // A name that is no column does not compile.
                let _ = |row: &Self| {
                    $(_ = &row.$told;)* $(_ = &row.$series;)* $($($(_ = &row.$shown;)+)*)? $($(_ = &row.$headed;)*)?
                };
                &$crate::table::Layout {
                    kind: $kind,
                    columns: Self::COLUMNS,
                    told_by: &[$(stringify!($told)),*],
                    series: &[$(stringify!($series)),*],
                    shown: &[$($(&[$(stringify!($shown)),+]),*)?],
                    heads: &[$($((stringify!($headed), $head)),*)?],
                }
            };

            fn cells(&self) -> Vec<$crate::table::Cell> {
                vec![$($crate::table::Field::cell(&self.$field)),*]
            }
        }
    };
}

pub(crate) use record;
