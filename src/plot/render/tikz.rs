//! A `tikzpicture`. Its text is set by the document, in the document's own type.

use indexmap::IndexSet;

use crate::plot::latex::latex;
use crate::plot::page::{Item, Label, Page, Paint, UNITS};
use crate::plot::theme::{LINE_HEIGHT, TYPE_SIZE};

/// TeX reads a line at a time, into a buffer of limited size.
const POINTS_A_LINE: usize = 6;

/// The page is laid out for our own type. In a wider one, this narrows a long line to its own width and some
/// slack.
const FIT: &str =
    r"\def\gwalkfit#1#2{\sbox0{#2}\ifdim\wd0>#1\resizebox{#1}{\height}{\usebox0}\else\usebox0\fi}";
const LONG_LINE: f64 = 50.0;
const SLACK: f64 = 3.0;

pub fn tikz(page: &Page) -> String {
    // In PostScript's points, as on the page, and with y upward.
    let length = |units: f64| format!("{:.2}", units / UNITS * page.zoom + 0.0);
    let place = |x: f64, y: f64| format!("({},{})", length(x), length(page.size.1 * UNITS - y));
    let mut colours = IndexSet::new();
    let mut start = |Paint { colour, stroke, .. }| {
        let (number, _) = colours.insert_full(colour);
        stroke.map_or(format!("\\fill[gwalk{number}]"), |width| {
            format!("\\draw[gwalk{number},line width={}bp]", length(width.into()))
        })
    };
    let mut body = String::new();
    for item in &page.items {
        body += &match item {
            Item::Path(_, Paint { is_type: true, .. }) => continue,
            Item::Path(points, paint) => {
                let mut places = Vec::from_iter(points.iter().map(|&(x, y)| place(x.into(), y.into())));
                if points.first() == points.last() {
                    places[points.len() - 1] = "cycle".into();
                }
                let lines = Vec::from_iter(places.chunks(POINTS_A_LINE).map(|some| some.join("--")));
                format!("{} {};\n", start(*paint), lines.join("\n  --"))
            }
            &Item::Circle((x, y), radius, paint) => {
                format!(
                    "{} {} circle[radius={}bp];\n",
                    start(paint),
                    place(x.into(), y.into()),
                    length(radius.into())
                )
            }
            Item::Text(Label { line, anchor, offset, before, upward }) => {
                let (along, below) = ((offset.0 + before * line.width) * UNITS, offset.1 * UNITS);
                let (right, down) = if *upward { (below, -along) } else { (along, below) };
                let at = place(f64::from(anchor.0) + right, f64::from(anchor.1) + down);
                let side = ["base west", "base", "base east"][(2.0 * before) as usize];
                let turn = if *upward { ",rotate=90" } else { "" };
                let mut text = latex(&line.letters);
                if line.width > LONG_LINE {
                    text = format!("\\gwalkfit{{{}bp}}{{{text}}}", length((line.width + SLACK) * UNITS));
                }
                format!("\\node[anchor={side}{turn}] at {at} {{{text}}};\n")
            }
        };
    }
    let define = |(number, [r, g, b]): (usize, [u8; 3])| {
        format!("\\definecolor{{gwalk{number}}}{{RGB}}{{{r},{g},{b}}}\n")
    };
    let [size, skip] = [TYPE_SIZE, LINE_HEIGHT].map(|points| crate::table::rounded(points * page.zoom, 4));
    format!(
        "% Needs \\usepackage{{tikz}}.\n\\begin{{tikzpicture}}[x=1bp,y=1bp,line join=round,inner sep=0pt,outer sep=0pt,\
         font=\\fontsize{{{size}}}{{{skip}}}\\selectfont]\n{FIT}\n{}\\useasboundingbox (0,0) rectangle {};\n{body}\\end{{tikzpicture}}%\n",
        String::from_iter(colours.into_iter().enumerate().map(define)),
        place(page.size.0 * UNITS, 0.0)
    )
}
