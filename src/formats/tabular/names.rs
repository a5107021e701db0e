//! What a header's words say about its columns.

use crate::formats::format::Format;
use crate::formats::graph::Pointing;

/// What a table's rows are. It decides whether a parent 0 that has no row is a node or a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowsAre {
    /// As under `id,parent_id`: it is a marker.
    Nodes,
    /// As under `item,parent`: it is a marker, unless several rows have it.
    LikelyNodes,
    /// As under `employee,manager`: if just one row has it, there is no telling.
    Unsure,
    /// As under `child,parent` or no header: it is a node, unless it looks out of place.
    LikelyEdges,
    /// As under `from,to`: it is a node.
    Edges,
}

/// Two columns that may hold the tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pair {
    /// The parent's and the child's or, where the direction is open, the first and the second.
    pub columns: [usize; 2],
    pub pointing: Pointing,
    pub rows: RowsAre,
    /// Whether it counts only if some row says that the root has no parent.
    pub needs_marked_root: bool,
    /// Whether the header's words suggest it, and not only what the columns hold.
    pub is_named: bool,
}

impl Pair {
    pub fn new(columns: [usize; 2], pointing: Pointing, rows: RowsAre) -> Self {
        Self { columns, pointing, rows, needs_marked_root: false, is_named: true }
    }
}

const PARENTS: &[&str] = &[
    "parent",
    "parents",
    "ppid",
    "father",
    "mother",
    "manager",
    "mgr",
    "boss",
    "supervisor",
    "superior",
    "ancestor",
    "anc",
    "predecessor",
    "pred",
    "reports",
    "reportsto",
    "broader",
    "upline",
    "infector",
];
const CHILDREN: &[&str] =
    &["child", "kid", "son", "daughter", "descendant", "successor", "succ", "narrower", "infectee"];
const SOURCES: &[&str] = &["source", "src", "from", "origin"];
const TARGETS: &[&str] = &["target", "tgt", "dst", "dest", "destination", "to", "sink"];
/// These name the ends of an edge only where nothing else does.
const ENDS: [[&str; 2]; 4] = [["u", "v"], ["tail", "head"], ["start", "end"], ["begin", "end"]];
const IDS: &[&str] = &[
    "id", "ids", "node", "vertex", "key", "name", "label", "code", "no", "nr", "number", "uid", "uuid",
    "guid", "pid", "taxid", "case",
];
const MEASURES: &[&str] = &[
    "n", "num", "count", "is", "has", "weight", "length", "len", "dist", "distance", "depth", "level", "lvl",
    "cost", "time", "size", "degree", "height", "qty", "quantity", "type", "kind", "rank", "capacity",
    "children",
];

/// A column's name, in lower-case words: `ParentID`, `parent_id` and `parentid` are all `parent id`.
pub(super) struct Name(Vec<String>);

fn listed(list: &[&str], word: &str) -> bool {
    list.contains(&word)
}

impl Name {
    pub fn new(field: &[u8]) -> Self {
        let (mut spaced, mut last) = (String::new(), ' ');
        for next in String::from_utf8_lossy(field).chars() {
            if next.is_uppercase() && last.is_lowercase() {
                spaced.push(' ');
            }
            spaced.extend(if next.is_alphanumeric() { next } else { ' ' }.to_lowercase());
            last = next;
        }
        let spaced = spaced.replace("infected by", "infector");
        let unfused = spaced.split_whitespace().flat_map(|word| {
            let stem =
                ["parent", "child", "source", "target", "node", "from", "to", "manager"].into_iter().find(
                    |stem| word.strip_prefix(stem).is_some_and(|rest| listed(IDS, rest) || rest == "nodeid"),
                );
            let (first, rest) = word.split_at(stem.map_or(0, str::len));
            [first, rest].into_iter().filter(|word| !word.is_empty()).map(String::from)
        });
        Self(unfused.collect())
    }

    fn has(&self, list: &[&str]) -> bool {
        self.0.iter().any(|word| listed(list, word))
    }

    /// The other words, if one is in `list`.
    fn besides(&self, list: &[&str]) -> Option<Vec<&str>> {
        self.has(list).then(|| self.0.iter().map(String::as_str).filter(|word| !listed(list, word)).collect())
    }

    /// What pandas and R call the column that numbers the rows.
    pub fn is_index(&self) -> bool {
        self.0.first().is_none_or(|word| word == "unnamed" || word == "index" && self.0.len() == 1)
    }

    pub fn is_measure(&self) -> bool {
        self.has(MEASURES) && !self.has(&["id"])
    }

    pub fn is_id(&self) -> bool {
        self.has(IDS) && !self.is_measure()
    }

    /// 0 for `left`, `children_left` or `lchild`, and 1 for the right ones.
    pub fn side(&self) -> Option<usize> {
        let is_plain = |word: &&str| {
            listed(CHILDREN, word) || listed(IDS, word) || listed(&["children", "index", "idx"], word)
        };
        [["left", "lchild", "leftchild"], ["right", "rchild", "rightchild"]]
            .iter()
            .position(|side| self.besides(side).is_some_and(|rest| rest.iter().all(is_plain)))
    }

    /// The list that a column of this name holds: `out_degree` or `n_children` has degrees, and `level`
    /// depths.
    pub fn list(&self) -> Option<Format> {
        let is = |list: &[&str]| {
            let is_plain = |word: &&str| {
                listed(&["n", "num", "number", "of", "nr", "no", "count", "out", "node", "tree"], word)
            };
            self.besides(list).is_some_and(|rest| rest.iter().all(is_plain))
        };
        let has_degrees =
            is(&["degree", "degrees", "outdegree", "children", "nchildren", "offspring", "arity"])
                || self.0 == ["child", "count"];
        has_degrees.then_some(Format::Degrees).or(is(&["depth", "depths", "level"]).then_some(Format::Depths))
    }

    pub fn is_familiar(&self) -> bool {
        [PARENTS, CHILDREN, SOURCES, TARGETS, IDS, MEASURES].iter().any(|list| self.has(list))
    }
}

/// The pairs that `names` suggest, in tiers: the first tier that fits the data is the only one read.
pub(super) fn tiers(names: &[Name]) -> Vec<Vec<Pair>> {
    let pairs = |fits: &dyn Fn(&Name, &Name) -> bool, pointing, rows| -> Vec<Pair> {
        let all = (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| [a, b]));
        all.filter(|&[a, b]| a != b && fits(&names[a], &names[b]))
            .map(|ab| Pair::new(ab, pointing, rows))
            .collect()
    };
    // `parent` goes with `child` and `child_id`, but not with `first_child`.
    let matched = |first: &'static [&'static str], second: &'static [&'static str]| {
        move |a: &Name, b: &Name| match (a.besides(first), b.besides(second)) {
            (Some(ours), Some(theirs)) => {
                let plain = |words: &[&str]| words.iter().all(|word| listed(IDS, word));
                !a.is_measure() && !b.is_measure() && (ours == theirs || plain(&ours) && plain(&theirs))
            }
            _ => false,
        }
    };
    let mut named = pairs(&matched(PARENTS, CHILDREN), Pointing::Down, RowsAre::LikelyEdges);
    // In a line list, the index case has the infector 0.
    named
        .iter_mut()
        .filter(|pair| names[pair.columns[0]].has(&["infector"]))
        .for_each(|pair| pair.rows = RowsAre::LikelyNodes);
    if !named.is_empty() {
        return vec![named];
    }
    // `pid` is a process's own id beside `ppid`, and otherwise the parent's.
    let has_parent = names.iter().any(|name| name.has(PARENTS) && !name.is_measure());
    let is_parent =
        |name: &Name| if has_parent { name.has(PARENTS) && !name.is_measure() } else { name.0 == ["pid"] };
    let is_other = |name: &Name| !name.has(PARENTS) && !name.is_measure() && !name.is_index();
    let is_stem = |a: &Name, b: &Name| a.besides(PARENTS).is_some_and(|stem| !stem.is_empty() && stem == b.0);
    let by_id =
        |a: &Name, b: &Name| is_stem(a, b) && !b.is_measure() || is_parent(a) && is_other(b) && b.has(IDS);
    let mut first = pairs(&by_id, Pointing::Down, RowsAre::Nodes);
    first.extend(pairs(&matched(SOURCES, TARGETS), Pointing::OneWay, RowsAre::Edges));

    let mut others =
        pairs(&|a, b| is_parent(a) && is_other(b) && !by_id(a, b), Pointing::Down, RowsAre::Unsure);
    let mut by_index = pairs(&|a, b| is_parent(a) && b.is_index(), Pointing::Down, RowsAre::Nodes);
    for pair in &mut others {
        let [parent, child] = pair.columns;
        if names[parent].has(&["parent", "infector"]) && child < parent {
            pair.rows = RowsAre::LikelyNodes;
        }
        // Two such words may be a title, as `parent pointers` is.
        if names.len() == 2 {
            (pair.columns, pair.pointing) = ([0, 1], Pointing::OneWay);
        }
    }
    others.iter_mut().chain(&mut by_index).for_each(|pair| pair.needs_marked_root = !first.is_empty());
    let ends = pairs(
        &|a, b| ENDS.iter().any(|[from, to]| a.0 == [*from] && b.0 == [*to]),
        Pointing::OneWay,
        RowsAre::Edges,
    );
    [first, others, by_index, ends].into_iter().filter(|tier| !tier.is_empty()).collect()
}
