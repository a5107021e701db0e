//! Text, numbers and the heads of columns in LaTeX.

use super::aligned::show;
use super::cell::Cell;

/// What pdfLaTeX has only in mathematics.
const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu ν nu ξ xi \
    π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma \
    Φ Phi Ψ Psi Ω Omega × times ± pm ≈ approx ≤ leq ≥ geq ≠ neq → to ∞ infty √ surd ∼ sim \u{2009} ,";

/// The command for a character that needs mathematics.
pub(crate) fn symbol(c: char) -> Option<String> {
    match c {
        '−' => Some("-".into()),
        _ if c.is_ascii() => None,
        _ => {
            SYMBOLS.split(' ').skip_while(|word| !word.starts_with(c)).nth(1).map(|name| format!("\\{name}"))
        }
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

/// The head of the column `name`: its symbol, or else its words. Some names mean different things in different tables,
/// which are told by `all` their columns and by a `row`.
pub(super) fn head(name: &str, all: &[String], row: &[Cell]) -> String {
    let has = |column: &str| all.iter().any(|name| name == column);
    let is_mplrs = all.iter().zip(row).any(|(name, cell)| name == "rule" && cell.to_string() == "mplrs");
    let share = if is_mplrs { "(1 - p_0) " } else { "" };
    let symbol = match name {
        "n" | "t" | "x" | "z" => name,
        "budget" => "b",
        "restarts" => "R_n",
        "restart_cost" => "r",
        "mu" => r"\mu_b",
        "gamma" => r"\gamma_b",
        "sigma2" => r"\sigma^2",
        "mu_asymptotic" => r"\tilde\mu_b",
        "expected" if has("degree") => "n p_i",
        "expected" if has("asymptotic") => &format!(r"{share}n/\mu_b"),
        "asymptotic" => &format!(r"{share}n/\tilde\mu_b"),
        "sd_expected" => r"\gamma_b \sqrt{n}",
        "sd" if has("restarts") => r"\gamma_b \sqrt{n}",
        "sd" => "s",
        "mean" if has("budget") => r"\bar R_n",
        "exact_mean" => r"\mathrm{E}\, R_n",
        "exact_sd" => r"\mathrm{sd}\, R_n",
        "exact_z" => r"z_\mathrm{exact}",
        "p" if has("t") => r"\mathrm{P}\{N = t\}",
        "p" if has("size") => r"\mathrm{P}\{N = i\}",
        "tail" => r"\mathrm{P}\{N \geq t\}",
        "size" | "degree" if has("p") || has("expected") => "i",
        "q" => "Q",
        "q_min" => r"\min Q",
        "q_max" | "max_q" => r"\max Q",
        "rate" => "R_n/n",
        "limit" if has("rate") => r"1/\mu_b",
        _ => return escaped(&name.replace('_', " ")),
    };
    format!("${symbol}$")
}
