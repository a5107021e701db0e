//! The flags that say which trees.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gwalk::formats::{Format, Reader};
use gwalk::study::{Sampling, Trees, notes};
use gwalk::table::Room;
use gwalk::{Budget, Law, Result, STREAM};

use super::console::Console;
use super::counts::{self, List};
use super::errors::{flag_for, in_file, refuse};

pub const LAW_HELP: &str = "Laws of a node's number of children, with commas or repeated: catalan, full-binary, motzkin, geometric (plane), poisson (cayley), \
kary:K, full:K, uniform:K, harmonic:D, power:α, stable:θ, pmf:w0,w1,…, pmf:0=999,1000=1 or pmf:@FILE. Or other classes of trees, which have no theory: bst, recursive, preferential or beta:β";

/// The value of one `--law`.
pub type Laws = Vec<Law>;

pub const STREAM_HELP: &str =
    "Insist on this version of the way from a seed to a tree, so that later releases give the same trees";

pub fn stream(text: &str) -> Result<u64> {
    match counts::count(text)? {
        STREAM => Ok(STREAM),
        other => refuse(format!("this gwalk has only stream {STREAM}; stream {other} needs a newer one")),
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Which trees")]
pub struct TreeArguments {
    #[arg(long = "law", value_name = "L", help = LAW_HELP, value_parser = Law::list, required_unless_present = "tree", requires = "sizes")]
    laws: Vec<Laws>,

    /// Numbers of nodes, up to 1e15; each is rounded up to one that the law can reach
    #[arg(short = 'n', long = "size", value_name = "LIST", value_parser = counts::sizes)]
    sizes: Vec<List>,

    /// The seed [default: drawn and reported]
    #[arg(long, value_name = "S", value_parser = counts::count)]
    pub seed: Option<u64>,

    /// How many trees of each law and size
    #[arg(long, value_name = "R", value_parser = counts::count)]
    pub replicates: Option<u64>,

    /// Take this replicate, counted from 0; with --replicates, start from it
    #[arg(long, value_name = "K", value_parser = counts::count)]
    replicate: Option<u64>,

    #[arg(long, value_name = "V", help = STREAM_HELP, value_parser = stream, conflicts_with = "tree")]
    stream: Option<u64>,

    /// Read the tree from a file instead; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["laws", "sizes", "seed", "replicates", "replicate"])]
    tree: Option<PathBuf>,

    /// What rows and figures call that tree [default: its file's name]
    #[arg(long, value_name = "TEXT", requires = "tree", conflicts_with = "laws")]
    name: Option<String>,

    /// degrees, walk, depths, parents, edges, adjlist, newick, nexus, graphml, dot, json, lrs, vbc or sketch
    /// [default: detected]
    #[arg(long, value_name = "FORMAT", conflicts_with = "laws")]
    tree_format: Option<Format>,

    /// A table's two columns, each by its name or by its number from 1 [default: detected]
    #[arg(long, value_name = "CHILD,PARENT", conflicts_with = "laws", value_parser = two_columns)]
    columns: Option<[String; 2]>,

    /// The root's label, for tables and graphs
    #[arg(long, value_name = "LABEL", conflicts_with = "laws")]
    pub root: Option<String>,

    /// The first node's number, for parents [default: detected]
    #[arg(long, value_name = "0|1", conflicts_with = "laws", value_parser = clap::value_parser!(u32).range(0..=1))]
    first_id: Option<u32>,
}

/// A name with a comma in it goes in double quotes.
fn two_columns(text: &str) -> std::result::Result<[String; 2], &'static str> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).trim(csv::Trim::All).from_reader(text.as_bytes());
    let names: Vec<String> =
        reader.deserialize().next().and_then(std::result::Result::ok).unwrap_or_default();
    let pair = <[String; 2]>::try_from(names).ok().filter(|pair| pair.iter().all(|name| !name.is_empty()));
    pair.ok_or("give two columns, the child's and then the parent's, as in id,parent_id or 1,3")
}

/// Whether the command's rows name the seed. If not, even a quiet run must report a drawn one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seed {
    InRows,
    NotInRows,
}

impl Seed {
    pub fn given_or_drawn(self, given: Option<u64>, console: &Console) -> u64 {
        given.unwrap_or_else(|| {
            let seed = Trees::random_seed();
            let notice = format!("note: the seed is {seed}; give --seed {seed} to repeat this run");
            if self == Self::InRows {
                console.remark(&notice)
            } else {
                console.say(&notice)
            }
            seed
        })
    }
}

impl TreeArguments {
    pub fn trees(&self, seed: Seed, console: &Console) -> Result<Trees> {
        self.trees_by(Sampling::trees, seed, console)
    }

    /// Trees of a law are made by `sample`.
    pub fn trees_by(
        &self,
        sample: fn(&Sampling) -> Result<Trees>,
        seed: Seed,
        console: &Console,
    ) -> Result<Trees> {
        if let Some(path) = &self.tree {
            return self.read(path, console);
        }
        let sizes = counts::joined(&self.sizes);
        let laws = self.laws.concat();
        console.notices(notes::on_request(&laws, &sizes)?);
        let mut sampling = Sampling::new(&laws, &sizes, seed.given_or_drawn(self.seed, console));
        (sampling.replicate, sampling.replicates) = (self.replicate, self.replicates);
        sample(&sampling)
    }

    fn read(&self, path: &Path, console: &Console) -> Result<Trees> {
        let mut reader =
            self.tree_format.map_or_else(Reader::new, |format| Reader::new().with_format(format));
        reader = self.root.iter().fold(reader, Reader::with_root);
        reader = self.first_id.into_iter().fold(reader, Reader::with_first_id);
        reader =
            self.columns.iter().fold(reader, |reader, [child, parent]| reader.with_columns(child, parent));
        reader = reader.with_progress(&console.progress);
        let file = if path.as_os_str() == "-" {
            reader.read(std::io::stdin().lock())
        } else {
            reader.read_path(path)
        };
        let file = self.name.iter().fold(file.map_err(in_file(path))?, |file, name| file.with_source(name));
        let several = if file.trees.len() > 1 { "; rows number the trees as replicates" } else { "" };
        console.notice(format_args!("{file}{several}"));
        for (guess, cure) in &file.guesses {
            console.say(&format!("warning: {guess}; to be sure, {}", flag_for(*cure).unwrap_or_default()));
        }
        let trees = Trees::given(file.trees).with_restart_cost(file.restart_cost);
        note_sketches(&trees, console);
        Ok(trees)
    }
}

pub fn note_sketches(trees: &Trees, console: &Console) {
    console.notices(notes::on_sketches(trees));
    notes::on_disagreement(trees).iter().for_each(|warning| console.say(&format!("warning: {warning}")));
}

pub fn room(trees: &Trees, budgets: &[Budget]) -> Room {
    Room::new(trees.laws(), trees.largest(), &Budget::all_at(budgets, trees.largest()))
}

/// The different laws and sizes among `trees`.
pub fn cases(trees: &Trees) -> usize {
    if trees.laws().is_empty() { trees.sizes().collect::<HashSet<_>>().len() } else { trees.sizes().count() }
}
