//! The program's side of the job protocol.

use std::collections::BTreeMap;
use std::fmt::{Display, Write as _};
use std::io::{self, BufRead, BufWriter, Write};
use std::str::FromStr;

use super::program::HELLO;

/// Takes the results and the counts of the node that [`serve`] is asking about.
#[derive(Debug, Default)]
pub struct Found {
    lines: String,
    counts: BTreeMap<String, u128>,
    has_broken_line: bool,
}

impl Found {
    /// Adds a line to the search's results.
    pub fn result(&mut self, text: impl Display) {
        self.line(format_args!("result\t{text}"));
    }

    /// Adds `more` to the count of this `name`.
    pub fn count(&mut self, name: &str, more: u64) {
        match self.counts.get_mut(name) {
            Some(sum) => *sum += u128::from(more),
            None => _ = self.counts.insert(name.into(), more.into()),
        }
    }

    fn line(&mut self, text: impl Display) {
        let start = self.lines.len();
        self.has_broken_line |= write!(self.lines, "{text}").is_err() || self.lines[start..].contains('\n');
        self.lines.push('\n');
    }

    fn write(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.has_broken_line {
            return Err(io::Error::other("a result, a count's name or a node is not one line of text"));
        }
        out.write_all(self.lines.as_bytes()).map(|()| self.lines.clear())
    }
}

/// Makes this process a job program, until its input ends. Nodes travel as their texts, none of which may be
/// empty.
///
/// ```no_run
/// // `gwalk search --counts - -- PROGRAM` counts the ways to climb 40 stairs, one or two at a time.
/// gwalk::oracle::serve(0u32, |&at, found| {
///     found.count("ways", u64::from(at == 40));
///     (at + 1..=at + 2).filter(|&next| next <= 40)
/// })?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn serve<N: Clone + Display + FromStr, I: IntoIterator<Item = N>>(
    root: N,
    mut children: impl FnMut(&N, &mut Found) -> I,
) -> io::Result<()> {
    let (mut out, mut found, mut stack) = (BufWriter::new(io::stdout()), Found::default(), Vec::new());
    writeln!(out, "{HELLO}").and_then(|()| out.flush())?;
    for request in io::stdin().lock().lines().filter(|line| !line.as_ref().is_ok_and(String::is_empty)) {
        let request = request?;
        let (budget, start) = request
            .split_once('\t')
            .and_then(|(budget, text)| {
                let start = if text.is_empty() { Some(root.clone()) } else { text.parse().ok() };
                budget.parse::<u64>().ok().zip(start)
            })
            .ok_or_else(|| io::Error::other(format!("the request {request:?} has no budget and node")))?;
        let (mut nodes, mut leaves, mut height) = (0, 0u64, 0u32);
        stack.push((start, 0));
        while nodes < budget
            && let Some((node, depth)) = stack.pop()
        {
            let before = stack.len();
            stack.extend(children(&node, &mut found).into_iter().map(|child| (child, depth + 1)));
            stack[before..].reverse();
            nodes += 1;
            leaves += u64::from(stack.len() == before);
            height = height.max(depth);
            if !found.lines.is_empty() {
                found.write(&mut out)?;
            }
        }
        stack.drain(..).rev().for_each(|(node, depth)| found.line(format_args!("rest\t{depth}\t{node}")));
        for (name, sum) in std::mem::take(&mut found.counts) {
            found.line(format_args!("count\t{name}\t{sum}"));
        }
        found.line(format_args!("done\t{nodes}\t{leaves}\t{height}"));
        found.write(&mut out).and_then(|()| out.flush())?;
    }
    Ok(())
}
