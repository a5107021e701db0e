//! Markup as LaTeX: `*R*_{*n*}/*n* at *b* = 50` becomes `$R_{n}/n$ at $b = 50$`.
//!
//! Italic letters, scripts, roots and symbols are mathematics, and so are the digits and signs that touch
//! them. The rest is text, in which nothing has a meaning to TeX.

use super::text::{Letter, Level};
use crate::table::latex::{escaped, symbol};

/// An italic word of more letters is text.
const MAX_SYMBOLS: usize = 2;

pub fn latex(letters: &[Letter]) -> String {
    let is_math = find_math(letters);
    let (mut text, mut rest) = (String::new(), letters);
    for run in is_math.chunk_by(|a, b| a == b) {
        let letters = rest.split_off(..run.len()).expect("there is a flag for each letter");
        if run[0] {
            text += &format!("${}$", math(letters));
            continue;
        }
        for same in letters.chunk_by(|a, b| a.italic == b.italic) {
            let words = escaped(&String::from_iter(same.iter().map(|letter| letter.c)));
            text += &if same[0].italic { format!("\\textit{{{words}}}") } else { words };
        }
    }
    text
}

fn find_math(letters: &[Letter]) -> Vec<bool> {
    let mut is_math = Vec::new();
    for run in letters.chunk_by(|a, b| a.italic == b.italic && a.level == b.level) {
        let are_symbols = run[0].italic && run.len() <= MAX_SYMBOLS;
        let is_own =
            |letter: &Letter| letter.level != Level::Base || letter.rooted || symbol(letter.c).is_some();
        is_math.extend(run.iter().map(|letter| are_symbols || is_own(letter)));
    }
    let is = |at: usize, set: &str| letters.get(at).is_some_and(|letter| set.contains(letter.c));
    const DIGITS: &str = "0123456789";
    const SIGNS: &str = "=≈≤≥×±+−";
    // Mathematics spreads to its neighbours, rightward and then leftward.
    let pairs = (1..letters.len()).map(|at| (at - 1, at));
    for (from, to) in pairs.clone().chain(pairs.rev().map(|(left, right)| (right, left))) {
        let beyond = (2 * to).wrapping_sub(from);
        is_math[to] |= is_math[from]
            && (is(to, DIGITS)
                || is(to, "/()|\u{2009}")
                || is(to, SIGNS)
                || is(to, ".") && is(from, DIGITS) && is(beyond, DIGITS)
                || is(to, " ") && (is(from, SIGNS) && is(beyond, DIGITS) || is(beyond, SIGNS)));
    }
    is_math
}

fn math(letters: &[Letter]) -> String {
    let letter = |letter: &Letter| match (symbol(letter.c), letter.c) {
        (Some(command), _) => format!("{command} "),
        (_, c)
            if c.is_ascii_alphabetic() && letter.italic || c.is_ascii_digit() || "/()|=+. ".contains(c) =>
        {
            c.into()
        }
        (_, c) if c.is_ascii_alphabetic() => format!("\\mathrm{{{c}}}"),
        (_, c) => format!("\\textrm{{{}}}", escaped(&c.to_string())),
    };
    let scripts = |letters: &[Letter]| -> String {
        let run = |run: &[Letter]| match (run[0].level, String::from_iter(run.iter().map(letter))) {
            (Level::Base, text) => text,
            (Level::Sub, text) => format!("_{{{text}}}"),
            (Level::Super, text) => format!("^{{{text}}}"),
        };
        letters.chunk_by(|a, b| a.level == b.level).map(run).collect()
    };
    let run = |run: &[Letter]| {
        if run[0].rooted { format!("\\sqrt{{{}}}", scripts(&run[1..])) } else { scripts(run) }
    };
    letters.chunk_by(|a, b| a.rooted == b.rooted && b.c != '√').map(run).collect()
}

#[cfg(test)]
mod tests {
    use super::super::text::{letters, literal};
    use super::latex;

    #[test]
    fn symbols_are_mathematics_and_users_text_is_not() {
        for (markup, set) in [
            ("*R*_{*n*}/*n* at *b* = 50.", "$R_{n}/n$ at $b = 50$."),
            ("ratio to √{*π*/(8*b*)}", r"ratio to $\sqrt{\pi /(8b)}$"),
            ("2.5 × 10^{−3}", r"$2.5 \times  10^{- 3}$"),
            ("an *italic* word", r"an \textit{italic} word"),
            (
                &literal(r"5% of $a_b^{c}\ & #~--"),
                r"5\% of \$a\_b\textasciicircum{}\{c\}\textbackslash{} \& \#\textasciitilde{}-{}-",
            ),
        ] {
            assert_eq!(latex(&letters(markup)), set);
        }
    }
}
