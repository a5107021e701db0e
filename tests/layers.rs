//! Imports run one way: down the layers, and without a circle among the files.
//!
//! A name counts where it is defined, so a `mod.rs` that only passes names on imports nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may use only those before it. docs/code-map.md describes them.
const LAYERS: &[&str] = &[
    "error",
    "names",
    "limits",
    "threads",
    "progress",
    "statistics",
    "counts",
    "budget",
    "text",
    "file",
    "journal",
    "table",
    "rule",
    "jobs",
    "law",
    "kernel",
    "simd",
    "theory",
    "provenance",
    "walk",
    "formats",
    "search",
    "oracle",
    "probe",
    "task",
    "cluster",
    "study",
    "catalog",
    "plot",
    "paper",
    "cli",
];

type Name = Vec<String>;

#[derive(Default)]
struct Module {
    passed_on: Vec<Name>,
    used: Vec<Name>,
}

/// Reads the rest of a path such as `a::{b, c::d}`, and adds each name in it.
fn expand(mut name: Name, tokens: &mut &[&str], names: &mut Vec<Name>) {
    let first = tokens.split_off_first().copied().unwrap_or_default();
    if first == "{" {
        while tokens[0] != "}" {
            expand(name.clone(), tokens, names);
            let end = tokens.iter().position(|token| [",", "}"].contains(token)).unwrap();
            *tokens = &tokens[end + usize::from(tokens[end] == ",")..];
        }
        *tokens = &tokens[1..];
        return;
    }
    match first {
        "crate" => name.truncate(0),
        "super" => drop(name.pop()),
        "self" => {}
        word => name.push(word.into()),
    }
    match tokens.strip_prefix(&[":", ":"]) {
        Some(rest) => {
            *tokens = rest;
            expand(name, tokens, names);
        }
        None => names.push(name),
    }
}

fn parse(own: &Name, source: &str) -> Module {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = Vec::from_iter(code.lines().filter(|line| !line.trim_start().starts_with("//"))).join(" ");
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let chunks = code.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b));
    let all =
        Vec::from_iter(chunks.map(|token| str::from_utf8(token).unwrap()).filter(|token| *token != " "));
    let (mut module, mut tokens) = (Module::default(), &all[..]);
    while !tokens.is_empty() {
        let is_child = |word: &str| all.windows(3).any(|three| three == ["mod", word, ";"]);
        match (&all[..all.len() - tokens.len()], tokens) {
            ([.., "in"], _) => tokens = &tokens[1..],
            (before, [word, ":", ":", ..]) if ["crate", "super"].contains(word) || is_child(word) => {
                let is_public = matches!(before, [.., "pub" | ")", "use"]);
                expand(
                    own.clone(),
                    &mut tokens,
                    if is_public { &mut module.passed_on } else { &mut module.used },
                );
            }
            _ => tokens = &tokens[1..],
        }
    }
    module
}

fn read(directory: &Path, name: &Name, modules: &mut BTreeMap<Name, Module>) {
    for path in directory.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let own = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "testing" | "main" => continue,
            "mod" | "lib" => name.clone(),
            stem => [&name[..], &[stem.into()]].concat(),
        };
        if path.is_dir() {
            read(&path, &own, modules);
        } else {
            modules.insert(own.clone(), parse(&own, &std::fs::read_to_string(path).unwrap()));
        }
    }
}

/// The file that defines `name`.
fn home(name: &[String], modules: &BTreeMap<Name, Module>) -> Name {
    let len = (0..=name.len()).rfind(|&len| modules.contains_key(&name[..len])).unwrap();
    let passed = modules[&name[..len]].passed_on.iter().find(|passed| passed.last() == name.get(len));
    passed.map_or(name[..len].into(), |passed| home(passed, modules))
}

/// Those of `edges` that lie on or between circles.
fn circles(mut edges: BTreeSet<(Name, Name)>) -> Vec<String> {
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| used.contains(from) && users.contains(to));
        if edges.len() == before {
            return edges
                .iter()
                .map(|(from, to)| format!("{} uses {}", from.join("/"), to.join("/")))
                .collect();
        }
    }
}

/// Each import in `directory`, from the file that has it to the one that defines its name.
fn imports(directory: &str) -> Vec<(Name, Name)> {
    let mut modules = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(directory), &Name::new(), &mut modules);
    let all = modules.iter().flat_map(|(from, module)| module.used.iter().map(move |name| (from, name)));
    let all = all.map(|(from, name)| (from.clone(), home(name, &modules)));
    all.filter(|(from, to)| to != from && !to.is_empty()).collect()
}

#[test]
fn imports_run_one_way() {
    let layer = |name: &Name| LAYERS.iter().position(|layer| *layer == name[0]).expect(&name[0]);
    let (mut edges, mut upward) = (BTreeSet::new(), Vec::new());
    for (from, to) in imports("src") {
        upward
            .extend((layer(&to) > layer(&from)).then(|| format!("{} uses {}", from.join("/"), to.join("/"))));
        // Where their paths part, a folder stands for all its files.
        let len = 1 + from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        edges.insert((from[..len.min(from.len())].to_vec(), to[..len.min(to.len())].to_vec()));
    }
    assert!(edges.len() > 200, "only {} imports were found", edges.len());
    assert_eq!((upward, circles(edges)), (vec![], vec![]));
}

#[test]
fn the_binding_has_no_circle_and_borrows_no_file() {
    let edges = BTreeSet::from_iter(imports("python/src"));
    assert!(edges.len() > 15, "only {} imports were found", edges.len());
    assert_eq!(circles(edges), Vec::<String>::new());
    assert!(!include_str!("../python/src/lib.rs").contains("#[path"));
}
