//! What a label looks like. The nodes of one tree mostly look alike, and unlike its header, weights and
//! remarks.

use std::collections::HashSet;

use super::rows::Row;
use crate::formats::words::{is_marker, is_number, whole_label};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Whole,
    Real,
    Letter,
    /// Such as `n12`, without its digits.
    Numbered(Vec<u8>),
    Words,
}

impl Shape {
    pub fn of(label: &[u8]) -> Self {
        match label {
            _ if whole_label(label).is_some() => Self::Whole,
            _ if is_number(label) => Self::Real,
            [_] => Self::Letter,
            _ if label.iter().any(u8::is_ascii_digit) => {
                Self::Numbered(label.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect())
            }
            _ => Self::Words,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Whole | Self::Real)
    }
}

/// The shapes of some labels.
pub(super) struct Shapes(HashSet<Shape>);

impl Shapes {
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Row>, columns: &[usize]) -> Self {
        let labels = rows.into_iter().flat_map(|row| columns.iter().map(|&column| row.field(column)));
        Self(labels.filter(|label| !label.is_empty() && !is_marker(label)).map(Shape::of).collect())
    }

    /// Whether `label` could be one of them. Where stems vary, as in `bolt3` and `valve9`, any stem could.
    pub fn fit(&self, label: &[u8]) -> bool {
        let stems = self.0.iter().filter(|shape| matches!(shape, Shape::Numbered(_)));
        match Shape::of(label) {
            Shape::Numbered(_) if stems.count() > 1 => true,
            shape => self.0.contains(&shape),
        }
    }

    pub fn are_numbers(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(Shape::is_number)
    }

    pub fn are_words(&self) -> bool {
        self.0.len() == 1 && self.0.contains(&Shape::Words)
    }
}
