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

/// The width of a page's text in points: that of LaTeX's article, and for columns that the author has chosen, of A4
/// with margins of 22 mm.
const PAGE: [f64; 2] = [345.0, 470.0];

/// Text that is wider than this is broken into lines, in a table that is too wide.
const MAX_TEXT: f64 = 170.0;

/// About how wide a column is in 10 pt type, with its margins.
fn width<'a>(head: &str, name: &str, cells: impl Iterator<Item = &'a Cell>) -> f64 {
    let of_cell = |cell: &Cell| {
        let text = show(name, cell);
        let signs = if matches!(cell, Cell::Real(_)) && text.contains('e') { 4 } else { 0 };
        5.1 * (text.chars().count() + signs) as f64
    };
    // A command of mathematics is about one letter.
    let letters = head.split('\\').enumerate().map(|(at, part)| {
        let rest = if at == 0 { part } else { part.trim_start_matches(char::is_alphabetic) };
        rest.chars().filter(|c| !"${}_^".contains(*c)).count() + usize::from(at > 0)
    });
    12.0 + cells.map(of_cell).fold(5.6 * letters.sum::<usize>() as f64, f64::max)
}

/// One tabular, or one below the other if the columns are too many for a page. Each then starts with the `keys`,
/// the columns that tell the rows apart.
pub(super) fn paged(
    names: &[String],
    heads: &[String],
    rows: &[Vec<Cell>],
    keys: &[&str],
    is_chosen: bool,
) -> String {
    let natural = Vec::from_iter(
        (0..names.len()).map(|at| width(&heads[at], &names[at], rows.iter().map(|row| &row[at]))),
    );
    let page = PAGE[usize::from(is_chosen)];
    let is_wide = natural.iter().sum::<f64>() > page;
    let widths =
        Vec::from_iter(natural.iter().map(|&width| if is_wide { width.min(MAX_TEXT + 12.0) } else { width }));
    let total = |columns: &[usize]| columns.iter().map(|&at| widths[at]).sum::<f64>();
    let (mut repeated, mut blocks) = (Vec::new(), vec![Vec::new()]);
    for at in 0..names.len() {
        if total(&blocks[blocks.len() - 1]) + widths[at] > page {
            blocks.push(repeated.clone());
        }
        blocks.last_mut().expect("there is one").push(at);
        let varies = rows.iter().any(|row| row[at] != rows[0][at]);
        if varies && keys.contains(&&*names[at]) && total(&repeated) + widths[at] < page - MAX_TEXT - 12.0 {
            repeated.push(at);
        }
    }
    let block = |columns: &Vec<usize>| {
        let side = |&at: &usize| match rows[0][at] {
            _ if widths[at] < natural[at] => format!("p{{{MAX_TEXT}pt}}"),
            Cell::Text(_) => "l".into(),
            _ => "r".into(),
        };
        let own = |all: &[String]| Vec::from_iter(columns.iter().map(|&at| all[at].clone()));
        let names = own(names);
        let body =
            rows.iter().map(|row| line(&names, &Vec::from_iter(columns.iter().map(|&at| row[at].clone()))));
        top(&String::from_iter(columns.iter().map(side)), &own(heads)) + &String::from_iter(body) + BOTTOM
    };
    NEEDS.to_string() + &Vec::from_iter(blocks.iter().map(block)).join("\\par\\medskip\\noindent\n")
}

pub(super) const NEEDS: &str = "% Needs \\usepackage{booktabs}.\n";
pub(super) const BOTTOM: &str = "\\bottomrule\n\\end{tabular}\n";

pub(super) fn top(sides: &str, heads: &[String]) -> String {
    format!("\\begin{{tabular}}{{{sides}}}\n\\toprule\n{} \\\\\n\\midrule\n", heads.join(" & "))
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
