//! The rows behind each figure.

use std::convert::Infallible;

use super::published::{BUDGETS, TABLE_1};
use crate::counts::list;
use crate::formats::{Format, Reader};
use crate::oracle::{Oracle, Probe, from_fn, queens};
use crate::study::{Detail, Policy, Schedule, ScheduleRow, Sweep, Trees, Validator, Verdict};
use crate::table::{Record, Table};
use crate::theory::{self, Distribution, Method, Thinning};
use crate::{Budget, Law, Progress, Result, Rule, Sampler, Tree};

/// The paper's two example trees, as files of preorder degrees.
pub const TREES: [(&str, &str); 2] = [
    ("paper-figure1.txt", "4 5 0 0 0 0 0 6 0 0 0 2 0 1 0 0 1 0 3 0 0 0 2 0 0\n"),
    ("paper-figure3.txt", "2 3 0 3 0 0 0 0 0\n"),
];

/// Search trees of lrs, which data/lrs/make.sh makes: how a legend would name each, its name, and its
/// degrees.
pub const LRS_TREES: [(&str, &str, &[u8]); 3] = [
    ("given tree, n = 40320", "permutahedron", include_bytes!("../../data/lrs/permutahedron-8.txt.gz")),
    ("given tree, n = 42504", "cyclic polytope", include_bytes!("../../data/lrs/cyclic-30-10.txt.gz")),
    ("given tree, n = 60023", "random polytope", include_bytes!("../../data/lrs/random-40-10.txt.gz")),
];

/// The laws of the figure for finite n, and its n.
const FINITE: ([&str; 3], u64) = (["catalan", USUAL, "harmonic:40"], 100_000);

/// The law of the paper's T₁₀, which most figures take.
const USUAL: &str = "harmonic:10";

pub struct Lab<'a> {
    pub seed: u64,
    pub quick: bool,
    pub progress: &'a Progress,
    pub failed: Vec<String>,
}

/// A CSV file's name, and how its rows are made.
type Part = (&'static str, fn(&mut Lab) -> Result<Table>);

/// Each figure's name and parts. The tables' sweeps come first.
pub const EXPERIMENTS: [(&str, &[Part]); 16] = [
    ("restarts", &[("restarts", restarts)]),
    ("lemma1", &[("lemma1", lemma1)]),
    ("theorem1", &[("theorem1", theorem1)]),
    ("distribution", &[("distribution", distribution)]),
    ("finite", &[("finite-exact", finite_exact), ("finite", finite)]),
    ("exact-law", &[("exact-law", exact_law)]),
    ("heavy-tails", &[("heavy-tails", heavy_tails)]),
    ("lrs", &[("lrs", lrs)]),
    ("classes", &[("classes", classes)]),
    ("sizes", &[("sizes", sizes), ("lemma2", lemma2)]),
    ("trees", &[("trees", |_| nodes(&[Some(13), None]))]),
    ("jobs", &[("jobs", |_| nodes(&[Some(8)]))]),
    ("excursion", &[("envelope", envelope), ("excursion", excursion)]),
    ("job-list", &[("job-list", job_list)]),
    ("efficiency", &[("efficiency", efficiency)]),
    ("sketch", &[("sketch", sketch)]),
];

impl Lab<'_> {
    fn pick<T>(&self, full: T, quick: T) -> T {
        if self.quick { quick } else { full }
    }

    fn trees(&self, law: &str, size: u64, replicates: u64) -> Result<Trees> {
        Trees::sampled(&[law.parse()?], &[size], self.seed, 0..replicates)
    }

    fn sweep(&self, trees: Trees, budgets: &[u64]) -> Result<Sweep> {
        Ok(Sweep::new(trees, budgets)?.with_progress(self.progress))
    }

    fn schedules(&self, trees: Trees, budgets: &str, workers: &[u64]) -> Result<Vec<ScheduleRow>> {
        let mut rows = Vec::new();
        let schedule = Schedule::new(trees, &list(budgets)?, workers, Policy::new(10))?;
        schedule.with_progress(self.progress).for_each(|run| {
            rows.push(run.row.clone());
            Ok(())
        })?;
        Ok(rows)
    }

    fn validator(&self, law: &str, replicates: Option<u64>) -> Result<Validator> {
        Ok(Validator {
            replicates,
            progress: self.progress.clone(),
            ..Validator::new(&law.parse()?, self.seed)
        })
    }

    /// For the usual law, with the sizes and replicates of a full run and of a quick one.
    fn sized(&self, full: (&str, u64), quick: (&str, u64)) -> Result<Validator> {
        let (sizes, replicates) = self.pick(full, quick);
        Ok(Validator { sizes: list(sizes)?, ..self.validator(USUAL, Some(replicates))? })
    }

    fn evidence<R: Record>(&mut self, verdicts: &[Verdict<R>]) -> Table {
        self.failed
            .extend(verdicts.iter().filter(|verdict| !verdict.holds).map(|verdict| verdict.sentence.clone()));
        Table::of(verdicts.iter().flat_map(|verdict| &verdict.rows))
    }
}

/// They take about a second, so even a quick run has them at full size.
fn restarts(lab: &mut Lab) -> Result<Table> {
    let mut rows = Vec::new();
    for tree in TABLE_1 {
        rows.extend(lab.sweep(lab.trees(tree.law, tree.n, 1)?, &BUDGETS)?.rows()?);
    }
    Ok(Table::of(&rows))
}

fn lemma1(lab: &mut Lab) -> Result<Table> {
    let verdict = |law| lab.validator(law, lab.pick(None, Some(100_000)))?.lemma1();
    let verdicts = [verdict("catalan")?, verdict(USUAL)?];
    Ok(lab.evidence(&verdicts))
}

fn theorem1(lab: &mut Lab) -> Result<Table> {
    let validator = Validator { budgets: vec![10, 100], ..lab.sized(("1e3..1e7", 400), ("1e3..1e5", 100))? };
    Ok(lab.evidence(&[validator.theorem1()?]))
}

fn distribution(lab: &mut Lab) -> Result<Table> {
    let sweep = lab.sweep(lab.trees(USUAL, 1_000_000, lab.pick(1000, 30))?, &[500])?;
    Ok(Table::of(&sweep.rows()?))
}

fn finite_exact(lab: &mut Lab) -> Result<Table> {
    let (budgets, mut rows) = (list(lab.pick("10..1e4:13,1.2e4..1e5:80", "10..1e5"))?, Vec::new());
    for law in FINITE.0 {
        let (law, n) = (law.parse()?, [FINITE.1]);
        rows.extend(theory::restarts_table(&law, &n, &budgets, Rule::Paper, Method::Auto, lab.progress)?);
    }
    Ok(Table::of(&rows))
}

fn finite(lab: &mut Lab) -> Result<Table> {
    let (budgets, mut rows) = (list(lab.pick("10,100,1e3,3e3,1e4,2e4,4e4,6e4,8e4", "10,1e4"))?, Vec::new());
    for law in FINITE.0 {
        let sweep = lab.sweep(lab.trees(law, FINITE.1, lab.pick(10_000, 20))?, &budgets)?;
        sweep.for_each_summary(|summary| {
            rows.extend_from_slice(summary);
            Ok(())
        })?;
    }
    Ok(Table::of(&rows))
}

fn exact_law(lab: &mut Lab) -> Result<Table> {
    let (laws, budgets) = (Law::list("catalan,full:3,harmonic:10")?, Budget::list("n/2,n/10")?);
    let all = theory::distributions(
        &laws,
        &list(lab.pick("300,3e4", "300"))?,
        &budgets,
        Rule::Paper,
        lab.progress,
    )?;
    Ok(Table::of(&Vec::from_iter(all.iter().flat_map(Distribution::rows))))
}

fn classes(lab: &mut Lab) -> Result<Table> {
    let (budgets, mut rows) = (list("10..1e7")?, Vec::new());
    for law in ["bst", "recursive", "preferential", "beta:-1", USUAL] {
        rows.extend(lab.sweep(lab.trees(law, lab.pick(1_000_000_000, 100_000), 1)?, &budgets)?.rows()?);
    }
    let real = [
        whole(&queens(lab.pick(14, 8)))?.with_source(lab.pick("14 queens", "8 queens")),
        whole(&rulers(lab.pick(55, 20)))?.with_source("Golomb rulers"),
    ];
    for tree in real {
        let below = Vec::from_iter(budgets.iter().copied().filter(|&budget| budget < tree.size()));
        rows.extend(lab.sweep(Trees::given([tree]), &below)?.rows()?);
    }
    Ok(Table::of(&rows))
}

/// All Golomb rulers of at most this `length`, each below the one without its last mark. A node is its length, the
/// distances back from there to its marks, and all its distances.
fn rulers(length: u32) -> impl Oracle<Error = Infallible> {
    from_fn((0, 1u64, 0u64), move |&(last, back, used)| {
        let steps = (1..=length - last).filter(move |step| back << step & used == 0);
        steps.map(move |step| (last + step, back << step | 1, used | back << step))
    })
}

fn whole(oracle: &impl Oracle<Error = Infallible>) -> Result<Tree> {
    let mut stack = vec![oracle.root()];
    Tree::from_degrees(std::iter::from_fn(|| {
        let node = stack.pop()?;
        let Ok(children) = oracle.children(&node).map(Vec::from_iter);
        let degree = children.len() as u32;
        stack.extend(children.into_iter().rev());
        Some(degree)
    }))
}

fn heavy_tails(lab: &mut Lab) -> Result<Table> {
    let (budgets, mut rows) = (list(lab.pick("10..1e6", "10,1e3"))?, Vec::new());
    for law in ["power:2.2", "power:2.5", "power:2.8", "power:3.5"] {
        let sweep = lab.sweep(lab.trees(law, lab.pick(1_000_000_000, 1_000_000), 1)?, &budgets)?;
        rows.extend(sweep.rows()?);
    }
    Ok(Table::of(&rows))
}

fn read(degrees: &[u8]) -> Result<Tree> {
    Ok(Reader::new().with_format(Format::Degrees).read(degrees)?.trees.remove(0))
}

fn lrs(lab: &mut Lab) -> Result<Table> {
    let trees = LRS_TREES.iter().map(|(.., degrees)| read(degrees)).collect::<Result<Vec<_>>>()?;
    let sweep = lab.sweep(Trees::given(trees), &list("2,5,10,20,50,100,200,500,1e3,2e3,5e3,1e4")?)?;
    Ok(Table::of(&sweep.rows()?))
}

fn sizes(lab: &mut Lab) -> Result<Table> {
    let mut rows = Vec::new();
    for law in ["catalan", "full:3", USUAL] {
        let mut thinning = Thinning::new(10_000);
        rows.extend(theory::sizes(&law.parse()?, 10_000, lab.progress)?.filter(|row| thinning.keeps(row)));
    }
    Ok(Table::of(&rows))
}

fn lemma2(lab: &mut Lab) -> Result<Table> {
    let verdict = lab.sized(("1e4..1e6", 1000), ("1e3..1e5", 100))?.lemma2()?;
    Ok(lab.evidence(&[verdict]))
}

/// Of the paper's first example trees, each with its budget.
fn nodes(budgets: &[Option<u64>]) -> Result<Table> {
    let mut rows = Vec::new();
    for ((name, degrees), &budget) in TREES.into_iter().zip(budgets) {
        rows.extend(read(degrees.as_bytes())?.with_source(name).nodes(budget)?);
    }
    Ok(Table::of(&rows))
}

fn envelope(lab: &mut Lab) -> Result<Table> {
    let sampler = Sampler::new(&USUAL.parse::<Law>()?, lab.pick(10_000_000_000, 10_000_000), lab.seed)?;
    Ok(Table::of(&sampler.tree(0)?.envelope(1000, lab.progress)?))
}

fn excursion(lab: &mut Lab) -> Result<Table> {
    let verdict = lab.sized(("1e3..1e5", 20_000), ("1e3..1e5", 300))?.excursion()?;
    Ok(lab.evidence(&[verdict]))
}

fn job_list(lab: &mut Lab) -> Result<Table> {
    let (trees, mut rows) = (lab.trees(USUAL, lab.pick(264_933_315, 2_649_333), 1)?, Vec::new());
    let schedule = Schedule::new(trees, &[50, 500, 5000, 500_000], &[16], Policy::new(0))?;
    schedule.with_detail(Detail::Trace).with_progress(lab.progress).for_each(|run| {
        rows.extend_from_slice(&run.trace);
        Ok(())
    })?;
    Ok(Table::of(&rows))
}

fn efficiency(lab: &mut Lab) -> Result<Table> {
    let trees = lab.trees(USUAL, lab.pick(10_000_000, 300_000), lab.pick(10, 3))?;
    Ok(Table::of(&lab.schedules(trees, "10..1e6:16", &[4, 16, 64, 256, 1024])?))
}

fn sketch(lab: &mut Lab) -> Result<Table> {
    let oracle = queens(lab.pick(13, 10));
    let tree = whole(&oracle)?;
    let probe = Probe { keep: lab.pick(None, Some(30)), replicates: 1, ..Probe::new(lab.seed) };
    let weights = (0..=tree.profile().last().map_or(0, |(degree, _)| degree)).map(|wanted| {
        tree.profile().find(|&(degree, _)| degree == wanted).map_or(0, |(_, nodes)| nodes).to_string()
    });
    let random = lab.trees(&format!("pmf:{}", Vec::from_iter(weights).join(",")), tree.size(), 1)?;
    let mut rows = Vec::new();
    for trees in [Trees::given([tree]), probe.run(&oracle, lab.progress)?.trees(), random] {
        rows.extend(lab.schedules(trees, "10..1e6:21", &[256])?);
    }
    Ok(Table::of(&rows))
}
