//! The formats that are lists of numbers, as numbers.

use super::format::Format;
use crate::{Error, Progress, Result, Tree};

/// Hands `visit` the numbers that [`write`](super::write) would give as degrees, depths, parents or a walk, a
/// slice at a time. The root's parent is −1, and the walk has n + 1 values. Memory is of the order of the
/// height.
///
/// ```
/// use gwalk::formats::{Format, numbers};
///
/// let (tree, mut parents) = (gwalk::Tree::from_degrees([2, 1, 0, 0])?, Vec::new());
/// numbers(&tree, Format::Parents, &Default::default(), |more| Ok(parents.extend_from_slice(more)))?;
/// assert_eq!(parents, [-1, 0, 1, 0]);
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn numbers(
    tree: &Tree,
    format: Format,
    progress: &Progress,
    mut visit: impl FnMut(&[i64]) -> Result<()>,
) -> Result<()> {
    match format {
        Format::Walk => visit(&[1])?,
        Format::Degrees | Format::Depths | Format::Parents => {}
        _ => {
            return Err(Error::Argument(format!(
                "{format} is no list of numbers; use degrees, depths, parents or walk"
            )));
        }
    }
    // The nodes that have children yet to come: each with their depth, and their number.
    let (mut open, mut node, mut q, mut values) = (vec![(-1, 0, 1)], 0, 1, Vec::new());
    tree.for_each_degrees(progress, |degrees| {
        values.clear();
        let degrees = degrees.iter().map(|&degree| i64::from(degree));
        match format {
            Format::Degrees => values.extend(degrees),
            Format::Walk => values.extend(degrees.map(|degree| {
                q += degree - 1;
                q
            })),
            _ => values.extend(degrees.map(|degree| {
                let (parent, depth, coming) = open.pop().expect("a tree's walk ends with its last node");
                open.extend((coming > 1).then_some((parent, depth, coming - 1)));
                open.extend((degree > 0).then_some((node, depth + 1, degree)));
                node += 1;
                if format == Format::Depths { depth } else { parent }
            })),
        }
        visit(&values)
    })
}
