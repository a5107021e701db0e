//! One value of a result.

use std::fmt;

/// One value of a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Undefined.
    Empty,
    /// A whole number.
    Count(u128),
    /// A finite number.
    Real(f64),
    /// Text.
    Text(String),
}

impl Cell {
    #[inline]
    pub(super) fn write(&self, f: &mut impl fmt::Write) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Count(count) => match u64::try_from(*count) {
                Ok(count) => f.write_str(itoa::Buffer::new().format(count)),
                Err(_) => write!(f, "{count}"),
            },
            Self::Real(real) => write_real(*real, f),
            Self::Text(text) => f.write_str(text),
        }
    }

    /// The value, if it is a number.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Count(count) => Some(count as f64),
            Self::Real(real) => Some(real),
            _ => None,
        }
    }
}

/// Numbers keep their full precision: the shortest text that reads back to the same value.
impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count.into())
    }
}

impl From<u128> for Cell {
    fn from(count: u128) -> Self {
        Self::Count(count)
    }
}

impl From<f64> for Cell {
    fn from(real: f64) -> Self {
        if real.is_finite() { Self::Real(real) } else { Self::Empty }
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Lets these types be cells, as their text.
macro_rules! text_cells {
    ($($type:ty),*) => {$(
        impl From<$type> for $crate::table::Cell {
            fn from(value: $type) -> Self {
                Self::Text(value.to_string())
            }
        }

        impl $crate::table::Field for $type {
            fn cell(&self) -> $crate::table::Cell {
                $crate::table::Cell::Text(self.to_string())
            }
        }
    )*};
}

pub(crate) use text_cells;

text_cells!(&str, String, bool);

/// A row's field. It makes its cell without a clone, since threads would fight over a shared law's counter.
pub(crate) trait Field {
    fn cell(&self) -> Cell;
}

macro_rules! number_fields {
    ($($type:ty),*) => {$(
        impl Field for $type {
            #[inline]
            fn cell(&self) -> Cell {
                (*self).into()
            }
        }
    )*};
}

number_fields!(u64, u128, f64);

impl<T: Field> Field for Option<T> {
    fn cell(&self) -> Cell {
        self.as_ref().map_or(Cell::Empty, T::cell)
    }
}

/// As `{:?}` does, but faster.
fn write_real(real: f64, f: &mut impl fmt::Write) -> fmt::Result {
    let scaled = real * f64::from(1 << 26);
    // The two break ties differently, and a tie needs a number with few binary places.
    if !(-1e10..1e10).contains(&real) || scaled == (scaled as i64) as f64 {
        return write!(f, "{real:?}");
    }
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(real);
    if !(0.9e-5..1.1e-4).contains(&real.abs()) {
        return f.write_str(text);
    }
    match text.trim_start_matches('-').strip_prefix("0.0000").map(|digits| digits.split_at(1)) {
        Some((first, rest)) => {
            let (sign, point) = (if real < 0.0 { "-" } else { "" }, if rest.is_empty() { "" } else { "." });
            [sign, first, point, rest, "e-5"].into_iter().try_for_each(|part| f.write_str(part))
        }
        None => f.write_str(text),
    }
}
