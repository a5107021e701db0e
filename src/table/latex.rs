//! Text, numbers and the heads of columns in LaTeX.

use super::aligned::show;
use super::cell::Cell;
use super::record::Layout;

/// What pdfLaTeX has only in mathematics.
const SYMBOLS: &[(char, &str)] = &[
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "varphi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
    ('×', "times"),
    ('±', "pm"),
    ('≈', "approx"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('≠', "neq"),
    ('→', "to"),
    ('∞', "infty"),
    ('√', "surd"),
    ('∼', "sim"),
    ('…', "ldots"),
    ('\u{2009}', ","),
];

/// The command for a character that needs mathematics.
pub(crate) fn symbol(c: char) -> Option<String> {
    match c {
        '−' => Some("-".into()),
        _ if c.is_ascii() => None,
        _ => SYMBOLS.iter().find(|symbol| symbol.0 == c).map(|(_, name)| format!("\\{name}")),
    }
}

/// Text in which nothing has a meaning to TeX.
pub(crate) fn escaped(text: &str) -> String {
    let character = |(at, c): (usize, char)| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // After the `\\` of the row before, these would be its arguments.
        '[' | '*' => format!("{{{c}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '`' => "\\textasciigrave{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        // Two of these would join into a dash or a quotation mark.
        '-' | '\'' | ',' if text[..at].ends_with(c) => format!("{{}}{c}"),
        _ if c.is_control() => " ".into(),
        _ => symbol(c).map_or(c.into(), |command| format!("${command}$")),
    };
    text.char_indices().map(character).collect()
}

pub(super) fn line(names: &[String], cells: &[Cell]) -> String {
    let field = |(name, cell): (&String, &Cell)| match (cell, show(name, cell)) {
        (Cell::Empty | Cell::Text(_), text) => escaped(&text),
        (_, number) => match number.split_once('e') {
            Some((mantissa, power)) => format!("${mantissa} \\times 10^{{{power}}}$"),
            None => format!("${number}$"),
        },
    };
    Vec::from_iter(names.iter().zip(cells).map(field)).join(" & ") + " \\\\\n"
}

/// The head of the column `name`: its row's own symbol for it, one from the glossary, or else its words.
pub(super) fn head(name: &str, layout: &Layout, is_mplrs: bool) -> String {
    let own = layout.heads.iter().find(|(column, _)| *column == name);
    let symbol = match (own, name) {
        (Some((_, symbol)), _) => &symbol.replace(r"\share ", if is_mplrs { "(1 - p_0) " } else { "" }),
        (_, "n" | "t" | "x" | "z") => name,
        (_, "budget") => "b",
        (_, "restarts") => "R_n",
        (_, "restart_cost") => "r",
        (_, "mu") => r"\mu_b",
        (_, "gamma") => r"\gamma_b",
        (_, "sigma2") => r"\sigma^2",
        (_, "mu_asymptotic") => r"\tilde\mu_b",
        (_, "exact_mean") => r"\mathrm{E}\, R_n",
        (_, "exact_sd") => r"\mathrm{sd}\, R_n",
        _ => return escaped(&name.replace('_', " ")),
    };
    format!("${symbol}$")
}
