//! The search tree that lrs prints: `B#` numbers the nodes in preorder and `h=` is the depth.
//!
//! When its arithmetic overflows, lrs prints a new banner and starts again with wider numbers. Only its last
//! run counts.

use std::io::{BufRead, Read};

use super::fault::{Fault, Result};
use super::file::TreeFile;
use super::format::Format;
use super::list::{Depths, Sequence};
use super::lrs_line::{BasisLine, mplrs_version, total};
use crate::text::{Text, read_error};

const CURE: &str = "run lrs with `printcobasis 1` and `allbases` after `end`";

/// From this version on, mplrs numbers its bases anew in the order in which its jobs end. They then look like
/// one search in preorder, though of another tree.
const RENUMBERING: (u32, u32) = (7, 2);

/// What lrs prints when an option kept it from part of the tree.
const PARTIAL: [&str; 4] = ["*Tree truncated", "*maxcobases =", "*Maximum number of output", "*mindepth"];

pub(super) fn starts(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head);
    head.lines().any(|line| {
        line.trim_start_matches('*').starts_with("lrs:lrslib")
            || line.starts_with("*lrs:")
            || line.starts_with("*mplrs:")
            || BasisLine::parse(line).is_some()
    })
}

pub(super) fn read(mut text: Text) -> Result<TreeFile> {
    let (mut depths, mut last, mut ended, mut bytes) = (Depths::default(), 0, false, Vec::new());
    let (mut file, mut has_totals) = (TreeFile::new(Format::Lrs), false);
    // Whether a `begin` has come since the last node, and that node's depth.
    let (mut has_begun, mut last_depth) = (false, 0);
    // The cobasis of B#2.
    let mut second = None;
    loop {
        let number = text.line;
        let fault = |cause: String| Err(Fault::at_line(number, cause));
        bytes.clear();
        // Only a line's start matters; its coordinates can be huge.
        if text.by_ref().take(200).read_until(b'\n', &mut bytes).map_err(read_error)? == 0 {
            return match last {
                0 => Err(Fault::input(format!("no search tree is printed; {CURE}"))),
                _ if ended => file.add(depths.finish()?, None).map(|()| file),
                _ => fault(format!("the lrs run was cut short: there is no `end` after B#{last}")),
            };
        }
        if text.line == number {
            text.skip_line()?;
        }
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim();
        if PARTIAL.iter().any(|mark| line.starts_with(mark)) {
            return fault(format!("the lrs run was cut short by an option: {}", crate::error::quoted(line)));
        }
        if mplrs_version(line).is_some_and(|version| version >= RENUMBERING) {
            return fault(format!(
                "this is the output of mplrs, which prints its jobs' bases out of order and numbers them anew; {CURE}"
            ));
        }
        if let Some(bases) = total(line).filter(|&bases| last > 0 && bases != last) {
            return fault(format!("lrs visited {bases} bases but printed them only to B#{last}; {CURE}"));
        }
        if let Some(shape) = line.strip_suffix(" rational").filter(|_| last == 0) {
            file.restart_cost =
                shape.split_ascii_whitespace().nth(1).and_then(|columns| columns.parse().ok());
        }
        has_totals |= ended && line.starts_with("*Totals");
        // lrs 7.3 puts its new banner at the end of a cut line, where it is easily missed.
        has_begun |= line == "begin";
        let basis = BasisLine::parse(line);
        let place = basis.as_ref().map(|basis| (basis.number, basis.depth));
        let is_root_again = has_begun && !ended && last > 1 && place == Some((1, 0));
        if is_root_again || line.contains("*lrs:lrslib") && !has_totals && last > 0 {
            file.pass_over(format!(
                "the {last} nodes that lrs printed before it started again on line {number}"
            ));
            (depths, last, ended) = (Depths::default(), 0, false);
        }
        ended |= line == "end" && last > 0;
        // A threaded lrs numbers each child of the root as B#2.
        let cobasis = basis.filter(|basis| basis.number == 2 && basis.is_whole());
        let cobasis = cobasis.map(|basis| Vec::from_iter(basis.cobasis()).join(" "));
        let is_sibling = last == 2 && cobasis.is_some() && second.is_some() && cobasis != second;
        second = cobasis.or(second);
        match place {
            Some(_) if ended => return fault("a second lrs run follows; give one at a time".into()),
            // A node's line comes again for each facet or ray found there.
            Some(again) if again == (last, last_depth) && last > 0 && !is_sibling => {}
            Some((node, _)) if node <= last => {
                return fault(format!(
                    "B#{node} follows B#{last}, as in the output of mplrs or of a threaded lrs; run a plain lrs, or \
                     put `estimates 0` after `end`, which keeps it to one thread"
                ));
            }
            Some((node, depth)) if node == last + 1 => {
                depths.push(depth, number).map_err(|error| error.on_line(number))?;
                text.found_data();
                last = node;
                last_depth = depth;
                has_begun = false;
            }
            Some((node, _)) => {
                return fault(format!(
                    "there is a gap in the node numbers, from B#{last} to B#{node}; {CURE}"
                ));
            }
            None => {}
        }
    }
}
