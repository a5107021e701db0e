//! Rows as structs.

use super::cell::Cell;

/// A row of results. Later versions may add columns at the end.
pub trait Record {
    /// The names of the columns.
    const COLUMNS: &'static [&'static str];

    /// A cell for each column.
    fn cells(&self) -> Vec<Cell>;
}

/// Declares a struct whose public fields are its columns.
macro_rules! record {
    ($(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, serde::Serialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl $crate::table::Record for $name {
            const COLUMNS: &'static [&'static str] = &[$(stringify!($field)),*];

            fn cells(&self) -> Vec<$crate::table::Cell> {
                vec![$($crate::table::Field::cell(&self.$field)),*]
            }
        }
    };
}

pub(crate) use record;
