//! The markup of labels: `*italic*`, `_{subscript}`, `^{superscript}` and `√{radicand}`. A backslash makes
//! the next character plain.

/// Users' text as markup that shows it unchanged.
pub fn literal(text: &str) -> String {
    text.chars().flat_map(|c| "\\*_^√{}".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// 264 933 315, or 10⁶ and 2.5 × 10⁸ where that is shorter.
pub fn count(value: f64) -> String {
    let digits = format!("{value:.0}");
    let significant = digits.trim_end_matches('0');
    match (digits.len(), significant.len()) {
        _ if value.is_nan() => "?".into(),
        (..=4, _) => digits,
        (len, 1) if significant == "1" => format!("10^{{{}}}", len - 1),
        (len @ 7.., ..=2) => format!("{} × 10^{{{}}}", value / 10f64.powi(len as i32 - 1), len - 1),
        (len, _) => digits
            .char_indices()
            .flat_map(|(i, c)| (i > 0 && (len - i) % 3 == 0).then_some('\u{2009}').into_iter().chain([c]))
            .collect(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Base,
    Sub,
    Super,
}

#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub c: char,
    pub italic: bool,
    pub level: Level,
    /// It is a radical sign, or lies under one.
    pub rooted: bool,
}

/// The letters, and whether all that was opened is closed.
fn read(markup: &str) -> (Vec<Letter>, bool) {
    let (mut letters, mut italic, mut groups, mut balanced) = (Vec::new(), false, Vec::new(), true);
    let mut chars = markup.chars().peekable();
    while let Some(c) = chars.next() {
        let shown = match c {
            '*' => {
                italic = !italic;
                None
            }
            '_' | '^' | '√' if chars.next_if_eq(&'{').is_some() => {
                groups.push(c);
                (c == '√').then_some(c)
            }
            '}' => {
                balanced &= groups.pop().is_some();
                None
            }
            '\\' => chars.next().or(Some(c)),
            _ => Some(c),
        };
        let level = match groups.iter().rfind(|&&group| group != '√') {
            Some('_') => Level::Sub,
            Some(_) => Level::Super,
            None => Level::Base,
        };
        // XML cannot hold these.
        let shown =
            shown.map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
        letters.extend(shown.map(|c| Letter { c, italic, level, rooted: groups.contains(&'√') }));
    }
    (letters, balanced && !italic && groups.is_empty())
}

pub fn letters(markup: &str) -> Vec<Letter> {
    read(markup).0
}

pub fn is_balanced(markup: &str) -> bool {
    read(markup).1
}

/// As one would type it: R_n/10^6.
pub fn plain(letters: &[Letter]) -> String {
    let (mut text, mut level) = (String::new(), Level::Base);
    for letter in letters {
        if std::mem::replace(&mut level, letter.level) != level && level != Level::Base {
            text.push(if level == Level::Sub { '_' } else { '^' });
        }
        text.push(letter.c);
    }
    text
}

/// The same for running text, where brackets must show how far a root or a script reaches: √(8b/π) and
/// t^(3/2).
pub fn prose(letters: &[Letter]) -> String {
    let script = |run: &[Letter]| match plain(run) {
        text if text == "^2" => "²".into(),
        text if run[0].level != Level::Base && run.len() > 1 => format!("{}({})", &text[..1], &text[1..]),
        text => text,
    };
    let scripts = |run: &[Letter]| String::from_iter(run.chunk_by(|a, b| a.level == b.level).map(script));
    let root = |run: &[Letter]| match run {
        [sign, under @ ..] if sign.rooted && under.len() > 1 => format!("√({})", scripts(under)),
        _ => scripts(run),
    };
    letters.chunk_by(|a, b| a.rooted == b.rooted).map(root).collect()
}
