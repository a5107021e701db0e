//! A reading needs evidence, and leaves nothing over that looks like part of the tree.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cases::{reads, refuses, rows};
use crate::formats::{Format, Reader};
use crate::testing::{Plain, law, rng};
use crate::{Cure, Error, Sampler};

#[test]
fn what_would_pass_for_a_tree_is_refused_by_its_name() {
    for (text, cause) in [
        ("* top\n  * a\n  * b\n", "an outline"),
        ("1. top one\n   1. top two\n   2. top three\n", "an outline"),
        ("part a\n  part b\n  part c\n", "an outline"),
        (".\n|-- a\n|   `-- b\n`-- c\n", "a drawing"),
        ("top\n╰── a\n    ╰── b\n", "a drawing"),
        ("1 10\n2 20\n3 30\n#\n1 2\n1 3\n", "TGF"),
        ("1 ann\n2 bo\n3 cy\n-----\n1 2\n1 3\n", "a separator"),
        ("# Prüfer code\n0 1 1 3\n", "a Prüfer code"),
        (",prufer\n0,0\n1,1\n2,1\n", "a Prüfer code"),
        ("code\n0\n1\n1\n1\n6\n1\n", "called `code`"),
        ("top,ann,bo\ntop,cy,di\n", "column 3 looks like nodes"),
        ("top,ann,bo\ntop,cy,di\ntop,ed,flo\n", "rows are paths"),
        ("top,ann,bo\ntop,ann,di\ntop,ann,ed\n", "rows are paths"),
        ("top\ntop/a\ntop/a/b\n", "a list of paths"),
        ("4\t./a\n4\t./b\n4\t./c\n", "constant"),
        ("year,value\n2020,5\n2020,7\n2020,9\n", "constant"),
        ("[[], [[], [[]]]]", "a nest of brackets"),
        ("1 2 2 3\n2 0\n3 2 4 5\n4 0\n5 0\n", "a count and its children"),
        ("node,first,second\nann,bo,cy\ncy,di,ed\ned,flo,gus\n", "two roots"),
        ("node,first,second\nn1,n2,n3\nn3,n4,n5\nn5,n6,n7\n", "column `first` looks like nodes"),
        ("parent,child,child2\n1,2,3\n2,4,5\n", "column `child2` looks like nodes"),
        ("ann bo\ncy di\ncy ed\n", "unless it is a header"),
        ("ann\ncy di\ncy ed\n", "two roots"),
        ("id,cause\n1,0\n2,1\n3,1\n", "may be a node or mark the root"),
        ("law,n,seed,replicate,degree,count\ncatalan,3,1,0,0,2\n", "gwalk's results"),
        ("[{\"law\": \"catalan\", \"n\": 9}, {\"law\": \"catalan\", \"n\": 8}]", "gwalk's results"),
        ("cube\nbegin\n2 2 rational\n1 1\n1 -1\nend\n", "input file of lrs"),
        ("name,depth\na,0\nb,1\nc,1\nd,2\n", "may be by level"),
        ("name,degree,depth\na,2,0\nb,1,1\nc,0,1\nd,0,2\n", "may be by level"),
        ("id,left,right\n1,2,3\n2,,\n", "3, which is not declared"),
        (r#"{"files": ["x"], "children": [{}]}"#, "`files` may hold further children"),
        (r#"{"children": [{"members": [{"name": "x"}]}]}"#, "`members` may hold further children"),
        (r#"{"children": [{"leaf_ids": [4, 5]}]}"#, "`leaf_ids` may hold further children"),
        (r#"{"left": {}, "middle": {"name": "x"}}"#, "`middle` may hold further children"),
        (r#"{"left": "a", "right": {}}"#, "holds a name"),
        (r#"{"top": {"left": {"a": {}, "b": {}}}}"#, "`a` may hold further children"),
        (r#"{"top": {"a": {}, "b": {}}}"#, "keyed by name"),
        (r#"{"name": ["a", "b", "c"], "children": [2, 0, 0]}"#, "may hold further children"),
        (r#"{"id": 0, "children": [1, 2]}"#, "seems to list ids"),
        ("{\"id\": \"a\", \"children\": [\"b\"]}\n{\"id\": \"b\", \"children\": []}", "seems to list ids"),
        (r#"{"children": [None]}"#, "not valid JSON"),
    ] {
        refuses(text, cause);
    }
}

#[test]
fn the_named_setting_settles_a_refusal() {
    let size = |reader: Reader, text: &str| reader.read(text.as_bytes()).unwrap().trees[0].size();
    assert_eq!(size(Reader::new().with_columns("bo", "ann"), "ann bo\ncy di\ncy ed\n"), 3);
    assert_eq!(size(Reader::new().with_columns("2", "1"), "year,value\n2020,5\n2020,7\n"), 3);
    assert_eq!(size(Reader::new().with_format(Format::Depths), "name,depth\na,0\nb,1\nc,1\nd,2\n"), 4);
    assert_eq!(size(Reader::new().with_format(Format::Json), r#"{"files": ["x"], "children": [{}]}"#), 2);
    assert_eq!(size(Reader::new().with_format(Format::Parents), "id,cause\n1,0\n2,1\n3,1\n"), 3);
    let records = r#"[{"part": "a", "in": "b"}, {"part": "c", "in": "b"}]"#;
    assert_eq!(size(Reader::new().with_columns("part", "in"), records), 3);
}

#[test]
fn a_reading_says_what_it_guessed() {
    let undirected = format!("graph {{ {} }}", rows("{P} -- {C};"));
    for (text, cure) in [
        (format!("whole,part\n{}", rows("a{P},a{C}")), Some(Cure::Columns)),
        (rows("{P} {C} 0.5"), Some(Cure::Columns)),
        ("1 0\n3 1\n2 1\n".into(), Some(Cure::Format)),
        ("0 1 2 2 4 4 4 2 1".into(), Some(Cure::Format)),
        (undirected, Some(Cure::Root)),
        (rows("{P} {C}"), None),
        (format!("parent,child,mass\n{}", rows("{P},{C},1")), None),
        ("-1 0 1 1 3 3 3 1 0".into(), None),
    ] {
        let guesses = Reader::new().read(text.as_bytes()).unwrap().guesses;
        assert_eq!(guesses.first().map(|guess| guess.1), cure, "{text}");
    }
}

#[test]
fn declared_roots_records_and_line_lists_are_read() {
    let list = |row: &str| rows(row).trim_end().replace('\n', ",");
    let nodes = String::from_iter((0..9).rev().map(|node| format!("<node id='a&amp;{node}'/>")));
    for text in [
        format!(
            "<graphml><key id='k' for='graph' attr.name='root'/><graph edgedefault='undirected'>{nodes}{}\
             <data key='k'>a&amp;0</data></graph></graphml>",
            rows("<edge source='a&amp;{C}' target='a&amp;{P}'/>")
        ),
        format!(r#"{{"directed": false, "edges": [{}], "graph": {{"root": 0}}}}"#, list("[{C}, {P}]")),
        format!(
            r#"[{{"id": 0, "parent": NaN, "x": -Infinity}}, {}]"#,
            list(r#"{"parent": {P}.0, "id": {C}}"#)
        ),
        format!(
            r#"{{"rows": [{{"name": "NaN, \"a\""}}, {}]}}"#,
            list(r#"{"name": "n{C}", "parent_name": "n{P}"}"#)
        )
        .replace("n0", r#"NaN, \"a\""#),
        format!("{{\"id\": 0}}\n{}", rows(r#"{"id": {C}, "parentId": {P}, "children": [1]}"#)),
        format!("case,infected by\n1,0\n{}", rows("{c},{p}")),
        format!("infector,infectee\n0,1\n{}", rows("{p},{c}")),
    ] {
        reads(&Reader::new(), &text);
    }
}

/// A node of a forest, in preorder.
struct Node {
    id: usize,
    parent: Option<usize>,
    children: Vec<usize>,
    depth: usize,
}

fn nodes(degrees: &[u32], first: usize) -> Vec<Node> {
    let mut all: Vec<Node> = Vec::new();
    for (id, below) in (first..).zip(Plain::new(degrees).children) {
        let parent = all.iter().find(|node| node.children.contains(&id));
        let depth = parent.map_or(0, |parent| parent.depth + 1);
        let children = below.iter().map(|child| first + child).collect();
        all.push(Node { id, parent: parent.map(|parent| parent.id), children, depth });
    }
    all
}

/// Each layout's header and row. In a row, I is the node, P its parent, L and R its children, K their number
/// and D its depth. Those of edges have no row for a root.
const LAYOUTS: [(&str, &str); 10] = [
    ("", "P,I"),
    ("", "I,P"),
    ("source,target", "P,I"),
    ("whole,piece", "P,I"),
    ("id,parent", "I,P"),
    ("name,degree", "I,K"),
    ("name,depth", "I,D"),
    ("id,left,right", "I,L,R"),
    ("", r#"{"id":"I","parent":"P"}"#),
    ("id,infector", "I,P"),
];

/// The tree that `rows` of `layout` really hold, by their plain meaning.
fn really(layout: usize, rows: &[&Node]) -> Option<Vec<u32>> {
    let has_row = |id: usize| rows.iter().any(|row| row.id == id);
    let edges: Vec<(usize, usize)> = match layout {
        5 => {
            return crate::Tree::from_degrees(rows.iter().map(|row| row.children.len() as u32))
                .ok()
                .map(|tree| tree.degrees());
        }
        6 => {
            let above = |at: usize| rows[..at].iter().rfind(|row| row.depth < rows[at].depth);
            let parent = |at: usize| above(at).filter(|row| row.depth + 1 == rows[at].depth);
            (1..rows.len()).map(|at| Some((parent(at)?.id, rows[at].id))).collect::<Option<_>>()?
        }
        7 => rows.iter().flat_map(|row| row.children.iter().map(|&child| (row.id, child))).collect(),
        _ => rows.iter().filter_map(|row| Some((row.parent?, row.id))).collect(),
    };
    let mut all = Vec::from_iter(edges.iter().map(|edge| edge.0).chain(rows.iter().map(|row| row.id)));
    all.retain(|&node| edges.iter().all(|edge| edge.1 != node));
    all.sort_unstable();
    all.dedup();
    let [root] = all[..] else { return None };
    if layout == 7
        && !edges.iter().all(|edge| has_row(edge.1))
        && rows.iter().any(|row| row.children.is_empty())
    {
        return None;
    }
    let (mut degrees, mut open) = (Vec::new(), vec![root]);
    while let Some(node) = open.pop() {
        let before = open.len();
        open.extend(edges.iter().rev().filter(|edge| edge.0 == node).map(|edge| edge.1));
        degrees.push((open.len() - before) as u32);
    }
    Some(degrees)
}

#[test]
fn a_spoilt_table_gives_the_tree_that_is_there_or_is_refused() {
    let (mut rng, motzkin) = (rng(4), law("motzkin"));
    let (mut faults, mut read) = (Vec::new(), [0; 4]);
    for _ in 0..3000 {
        let layout = rng.random_range(0..LAYOUTS.len());
        let change = rng.random_range(0..4);
        let mut tree = |least| {
            let sampler = Sampler::new(&motzkin, rng.random_range(least..25), rng.random()).unwrap();
            sampler.tree(0).unwrap().degrees()
        };
        let (first, second) = (nodes(&tree(6), 1), nodes(&tree(2), 50));
        let is_edges = layout < 4;
        let mut rows = Vec::from_iter(first.iter().filter(|node| !is_edges || node.parent.is_some()));
        let others = second.iter().filter(|node| !is_edges || node.parent.is_some());
        match change {
            1 => drop(rows.remove(rng.random_range(0..rows.len()))),
            2 if rng.random() => rows.extend(others),
            2 => drop(rows.splice(..0, others)),
            _ => {}
        }

        let kind = rng.random_range(0..3);
        let label = |id: Option<&usize>| {
            id.map_or(String::new(), |id| match kind {
                0 => id.to_string(),
                1 => format!("n{id}"),
                _ => format!("{:o}", id + 64).bytes().map(|digit| char::from(digit + 49)).collect(),
            })
        };
        let extra = *["7", "red", "0.5", "SMALL", "WORD"].choose(&mut rng).unwrap();
        let (header, row) = LAYOUTS[layout];
        let mut text = if header.is_empty() {
            String::new()
        } else {
            format!("{header}{}\n", if change == 3 { ",misc" } else { "" })
        };
        for node in &rows {
            let cell = |letter: char| match letter {
                'I' => label(Some(&node.id)),
                'P' => label(node.parent.as_ref()),
                'L' => label(node.children.first()),
                'R' => label(node.children.get(1)),
                'K' => node.children.len().to_string(),
                'D' => node.depth.to_string(),
                other => other.into(),
            };
            text.extend(row.chars().map(cell));
            let extra = match extra {
                "SMALL" => rng.random_range(0..9).to_string(),
                "WORD" => format!("note{}", node.id),
                same => same.into(),
            };
            if change == 3 {
                text = match text.strip_suffix('}') {
                    Some(open) => format!(r#"{open},"misc":"{extra}"}}"#),
                    None => format!("{text},{extra}"),
                };
            }
            text.push('\n');
        }

        match Reader::new().read(text.as_bytes()) {
            Ok(file) if file.trees.len() == 1 && Some(file.trees[0].degrees()) == really(layout, &rows) => {
                read[change] += 1
            }
            Ok(file) => faults.push(format!("{text}MISREAD: {file}")),
            Err(Error::Input { .. }) => {}
            Err(error) => faults.push(format!("{text}{error:?}")),
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults, such as\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n\n")
    );
    // Of some 750 each. A forest is never a tree.
    assert!(read[0] > 680 && read[1] > 100 && read[2] == 0 && read[3] > 600, "{read:?}");
}

#[test]
fn a_spoilt_cell_above_the_root_gets_a_warning() {
    let guesses = |parent: &str| {
        let table = format!("id,parent\n1,{parent}\n2,1\n3,1\n4,2\n");
        crate::formats::Reader::new().read(table.as_bytes()).unwrap().guesses
    };
    assert!(guesses("about 0")[0].0.starts_with("`about 0` is the root") && guesses("").is_empty());
}
