//! Ways to write a tree that gwalk does not read, and files that hold none. Each is refused by its name.

use std::collections::HashSet;

use super::fault::{Fault, Result};
use super::words::{is_comment, is_number, starts_with, whole, words};

pub(super) fn not_read(what: &str, convert: &str) -> String {
    format!("this is {what}, which gwalk does not read as a tree; {convert}")
}

fn refuse(what: &str, convert: &str) -> Option<String> {
    Some(not_read(what, convert))
}

const AS_DEPTHS: &str = "write each line's level of indentation as a number, and read those as depths";
const AS_EDGES: &str = "write each step of a path once, as a row `parent,child`";

/// The refusal of what `text` surely is. These would often pass for a table or a list.
pub(super) fn by_sign(text: &[u8]) -> Option<String> {
    let text_lines = String::from_utf8_lossy(text);
    let lines = Vec::from_iter(text_lines.lines().map(str::trim).filter(|line| !line.is_empty()).take(200));
    let is_mostly = |is: fn(&str) -> bool| {
        let count = lines.iter().filter(|line| is(line)).count();
        count > 1 && 2 * count >= lines.len()
    };
    let is_code =
        |line: &&str| ["prüfer", "pruefer", "prufer"].iter().any(|name| line.to_lowercase().contains(name));
    let numbers = |line: &str| line.split([' ', ',']).filter(|word| !word.is_empty()).count();
    let titles = lines.iter().take(3).take_while(|line| line.contains(char::is_alphabetic));
    if is_mostly(is_branch) {
        refuse("a drawing", AS_DEPTHS)
    } else if is_mostly(is_bullet) {
        refuse("an outline", AS_DEPTHS)
    } else if titles.clone().any(is_code)
        && lines.last().is_some_and(|line| numbers(line) != 2 || is_indexed(&lines))
    {
        refuse("a Prüfer code", "networkx converts it: nx.write_graphml(nx.from_prufer_sequence(CODE), OUT)")
    } else {
        of_programs(text)
    }
}

/// Whether the last of `lines` starts with its place, as in a list that pandas or R has saved.
fn is_indexed(lines: &[&str]) -> bool {
    let first =
        |line: &&str| line.split([' ', ',']).next().and_then(|word| whole(word.trim_matches('"').as_bytes()));
    let places = Vec::from_iter(lines.iter().filter_map(first));
    places.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
}

/// `├── name`, `|-- name` and their like. A table's rules have no name after them.
fn is_branch(line: &str) -> bool {
    let is_stroke = |c: char| "|`+\\-_' ".contains(c) || c.is_whitespace() || ('─'..='╿').contains(&c);
    let name = line.trim_start_matches(is_stroke);
    let strokes = &line[..line.len() - name.len()];
    let has_corner = strokes.contains(['├', '└', '╰', '┣', '┗', '╠', '╚', '╟', '╙'])
        || ["|-", "`-", "+-", "\\-", "|_", "'-"].iter().any(|corner| strokes.contains(corner));
    has_corner && !name.is_empty() && !name.ends_with('|') && !name.starts_with(':')
}

/// `- name`, `** name`, `1. name` or `1.2.3 name`, but not YAML's `- [a, b]`.
fn is_bullet(line: &str) -> bool {
    let Some((bullet, name)) = line.split_once([' ', '\t']) else { return false };
    let is_numbered =
        bullet.ends_with(['.', ')']) && bullet.chars().all(|c| c.is_ascii_digit() || ".)".contains(c));
    (bullet.chars().all(|c| "-*+•◦▪–".contains(c)) || is_numbered && name.starts_with(char::is_alphabetic))
        && name.contains(char::is_alphanumeric)
        && !name.starts_with(['[', '('])
}

/// What a file that could not be read looks like, as a further line for its message. These signs are too weak
/// to go by beforehand.
pub(super) fn by_looks(text: &[u8]) -> Option<String> {
    let refuse = |what: &str, convert: &str| Some(format!("\nIt looks like {what}. If so, {convert}"));
    let text = String::from_utf8_lossy(text);
    let lines = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()).take(200));
    let data = lines.get(1..).filter(|data| data.len() > 1).unwrap_or_default();
    let are_paths = |separator: &str| {
        let top =
            |line: &str| line.trim().trim_start_matches(separator).split(separator).next().map(String::from);
        data.iter().all(|line| top(line) == top(data[0]))
            && data.iter().any(|line| line.matches(separator).count() > 1 && !line.starts_with(' '))
    };
    let is_counted = |line: &&str| {
        let fields = Vec::from_iter(line.split([' ', ',', '\t', ':', ';']).filter(|field| !field.is_empty()));
        fields.get(1).is_some_and(|count| count.parse() == Ok(fields.len() - 2))
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut depths = text.chars().scan(0, |depth, c| {
        *depth += i32::from("[{(".contains(c)) - i32::from("]})".contains(c));
        Some(*depth)
    });
    if text.trim_start().starts_with(['[', '{', '(']) && depths.any(|depth| depth > 2) {
        refuse("a nest of brackets", "write it as Newick, with round brackets, commas and a final `;`")
    } else if data.is_empty() {
        None
    } else if data.iter().all(is_counted) && data.iter().any(|line| words(line.as_bytes()).len() != 2) {
        refuse(
            "a list of nodes, each with a count and its children",
            "drop the counts, and read it as adjlist",
        )
    } else if ["/", "\\", "::", ">", "."].into_iter().any(are_paths) {
        refuse("a list of paths", AS_EDGES)
    } else if [",", ";", "\t", "|"].into_iter().any(are_paths) {
        refuse("a table whose rows are paths from the root", AS_EDGES)
    } else if data.iter().all(|line| indent(line) > indent(lines[0]) && line.contains(char::is_alphabetic)) {
        refuse("an outline", AS_DEPTHS)
    } else {
        None
    }
}

/// Refuses what gwalk's own commands write, but for `walk`, whose rows are nodes.
pub(super) fn refuse_results(head: &[u8]) -> Result<()> {
    let is_header = |line: &[u8]| {
        let names = Vec::from_iter(line.split(|byte| b",;\t| \"".contains(byte)));
        let has = |name: &str| names.contains(&name.as_bytes());
        has("law") && !has("node") && ["n", "budget", "t", "check"].into_iter().any(has)
    };
    if head.split(|&byte| byte == b'\n').take(5).any(is_header) {
        let cause =
            not_read("a table of gwalk's results", "draw it with `plot`, or write the tree with `sample`");
        return Err(Fault::input(cause));
    }
    Ok(())
}

/// Formats of other programs.
fn of_programs(text: &[u8]) -> Option<String> {
    let lines = || text.split(|&byte| byte == b'\n').map(words).filter(|words| !words.is_empty());
    let mut data = lines().filter(|words| !is_comment(words[0])).peekable();
    let first = data.peek()?[0];
    let by_igraph =
        |name: &str| format!("igraph converts it: igraph.Graph.Read_{name}(IN).write_graphml(OUT)");
    if ["*vertices", "*network"].iter().any(|word| starts_with(first, word)) {
        return refuse("Pajek", &by_igraph("Pajek"));
    }
    let body = data.clone().skip_while(|words| matches!(words[0], b"Creator" | b"Version"));
    if body.flatten().take(2).flatten().take(6).eq(b"graph[") {
        return refuse("GML", &by_igraph("GML"));
    }
    let rows: Vec<_> = data.take(3).collect();
    let is_sample = |(row, number): (&Vec<&[u8]>, i64)| {
        row.len() == 7 && row.iter().all(|word| is_number(word)) && whole(row[0]) == Some(number)
    };
    if rows.iter().zip(1..).all(is_sample)
        && rows[0][6] == b"-1"
        && rows[0].iter().any(|word| word.contains(&b'.'))
    {
        return refuse("SWC", "keep its first and last columns, as with awk '!/^#/ {print $1, $7}' IN > OUT");
    }
    let lines = Vec::from_iter(lines());
    let has = |word: &str| {
        lines.iter().any(|line| line.len() == 1 && line[0].eq_ignore_ascii_case(word.as_bytes()))
    };
    let has_shape = lines.iter().any(|line| matches!(line[..], [_, _, b"rational" | b"integer" | b"real"]));
    if has("begin") && has_shape {
        return refuse(
            "an input file of lrs",
            "put `printcobasis 1` and `allbases` after its `end`, run lrs on it, and give what lrs prints",
        );
    }
    if is_tgf(&lines) {
        return refuse("TGF", "keep the edges below its `#`, as with sed '1,/^#/d' IN > OUT");
    }
    is_lgl(&lines).then(|| not_read("LGL", &by_igraph("Lgl")))
}

/// A line for each node, a `#`, and edges between those nodes.
fn is_tgf(lines: &[Vec<&[u8]>]) -> bool {
    let Some(at) = lines.iter().position(|line| line[..] == [b"#"]) else { return false };
    let nodes: HashSet<_> = lines[..at].iter().map(|line| line[0]).collect();
    let is_edge = |line: &Vec<&[u8]>| line.len() > 1 && line[..2].iter().all(|end| nodes.contains(end));
    at > 1 && at + 1 < lines.len() && lines[at + 1..].iter().take(20).all(is_edge)
}

/// Blocks of `# node`, and a line for each neighbour with perhaps a weight. Its nodes pass for comments.
fn is_lgl(lines: &[Vec<&[u8]>]) -> bool {
    let (mut heads, mut neighbours) = (Vec::new(), Vec::new());
    for words in lines {
        match words[..] {
            [b"#", node] => heads.push(node),
            [node] if !heads.is_empty() => neighbours.push(node),
            [node, weight] if !heads.is_empty() && is_number(weight) => neighbours.push(node),
            _ => return false,
        }
    }
    let count = neighbours.len();
    neighbours.sort_unstable();
    neighbours.dedup();
    let is_numbered_star = heads.len() == 1 && is_number(heads[0]) && count > 1 && neighbours.len() == count;
    is_numbered_star || heads.len() > 1 && heads.iter().any(|head| neighbours.binary_search(head).is_ok())
}
