//! Two binaries side by side, on whole commands. Their output must be the same, but for new columns and for exact
//! moments, which keep their accuracy and not their last bits.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

const ROUNDS: usize = 9;

/// After so long on one command, no further round starts.
const PATIENCE: Duration = Duration::from_secs(35);

const COMMANDS: [&str; 21] = [
    "sweep --law motzkin -n 8e9 -b 50..500000",
    "sweep --law poisson -n 8e9 -b 50..500000",
    "sweep --law harmonic:10 -n 8e9 -b 50..500000",
    "sweep --law harmonic:40 -n 8e9 -b 50..500000",
    "sweep --law harmonic:10 -n 4e9 -b 1..1e6:40",
    "sweep --law harmonic:10 -n 8e9 -b 50..500000 --rule mplrs",
    "sweep --law harmonic:10 -n 1e11 -b 1e8",
    "sweep --law harmonic:10 -n 1e11 -b 1e9,1e10",
    "sweep --law harmonic:40 -n 1e3..1e6:4 -b 10..1e4:13",
    "sweep --law harmonic:10 -n 100 -b 10 --replicates 1e6 --summary",
    "stats --law harmonic:10 -n 5e8",
    "walk --law harmonic:10 -n 2e9",
    "sample --law harmonic:10 -n 4e8",
    "schedule --law harmonic:10 -n 1e9 -b 5000 --workers 16 --restart-cost 10",
    "advise --law harmonic:10 -n 1e8 --workers 16 --restart-cost 10",
    "advise --law harmonic:10 -n 1e9 --workers 16 --restart-cost 10",
    "advise --law harmonic:10 -n 1e9 --workers 1000 --restart-cost 10",
    "advise --law harmonic:10 -n 1e6 --workers 14 --restart-cost 10 --policy mplrs",
    "sizes --law harmonic:10 --max 3e6",
    "sweep -b 500 --tree degrees --tree-format degrees",
    "sweep -b 500 --tree edges",
];

fn command(binary: &Path, words: &str, directory: &Path) -> Command {
    let mut command = Command::new(binary);
    command.current_dir(directory).args(words.split(' ')).args(["--quiet", "--threads", "2"]);
    command.args(if words.contains(" -n ") { &["--seed", "1"][..] } else { &[] });
    command.args(if words.starts_with("sample") { &[][..] } else { &["--format", "csv"] });
    command
}

/// 10⁸ degrees, and 3·10⁶ edges with random numbers in random order.
fn write_inputs(binary: &Path, directory: &Path) {
    let run = |words| output(command(binary, words, directory));
    run("sample --law harmonic:10 -n 1e8 --out degrees");
    let (mut rng, mut numbers) = (Pcg64Mcg::new(1), Vec::from_iter(0..3_000_000));
    numbers.shuffle(&mut rng);
    let renumber = |line: &str| {
        Vec::from_iter(line.split(' ').map(|node| numbers[node.parse::<usize>().expect("a node")]))
    };
    let text = run("sample --law harmonic:10 -n 3e6 --as edges");
    let mut edges: Vec<String> =
        text.lines().map(renumber).map(|ends| format!("{} {}\n", ends[0], ends[1])).collect();
    edges.shuffle(&mut rng);
    std::fs::write(directory.join("edges"), edges.concat()).expect("the file is written");
}

/// Whether a column's cells agree. Exact moments do so within their stated accuracy, once for each side.
fn agree(head: &str, old: &str, new: &str) -> bool {
    let (Ok(was), Ok(is)) = (old.parse::<f64>(), new.parse::<f64>()) else { return old == new };
    match head {
        "exact_mean" => approx::relative_eq!(was, is, max_relative = 2e-9),
        "exact_sd" => approx::relative_eq!(was, is, max_relative = 2e-6),
        // It follows from the other two.
        "exact_z" => approx::relative_eq!(was, is, epsilon = 1e-4, max_relative = 1e-4),
        _ => old == new,
    }
}

/// Whether the `new` output has all the lines and columns of the `old`.
fn have_same_results(old: &str, new: &str) -> bool {
    let heads = Vec::from_iter(old.lines().next().unwrap_or_default().split(','));
    let has_cells = |(old, new): (&str, &str)| {
        let mut cells = new.split(',');
        heads
            .iter()
            .zip(old.split(','))
            .all(|(head, old)| cells.next().is_some_and(|new| agree(head, old, new)))
    };
    old == new || old.lines().count() == new.lines().count() && old.lines().zip(new.lines()).all(has_cells)
}

fn output(mut command: Command) -> String {
    String::from_utf8(command.output().expect("the binary runs").stdout).expect("text")
}

fn seconds(mut command: Command) -> f64 {
    let start = Instant::now();
    assert!(command.stdout(Stdio::null()).status().expect("the binary runs").success());
    start.elapsed().as_secs_f64()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Those of the commands that contain `filter`. A machine's speed drifts, so each round gives a ratio of its
/// own.
pub fn compare(binaries: [&str; 2], filter: &str) {
    let binaries = binaries.map(|binary| std::path::absolute(binary).expect("a path"));
    let directory = tempfile::tempdir().expect("a directory");
    let commands = COMMANDS.into_iter().filter(|words| words.contains(filter));
    if commands.clone().any(|words| words.contains("--tree")) {
        write_inputs(&binaries[0], directory.path());
    }
    println!("| Command | Old, s | New, s | Times as fast |");
    for words in commands {
        let each = |side: usize| command(&binaries[side], words, directory.path());
        assert!(have_same_results(&output(each(0)), &output(each(1))), "{words}: the results differ");
        let start = Instant::now();
        let rounds = (0..ROUNDS).take_while(|_| start.elapsed() < PATIENCE);
        let times = Vec::from_iter(rounds.map(|_| [0, 1].map(|side| seconds(each(side)))));
        let [old, new] = [0, 1].map(|side| median(times.iter().map(|pair| pair[side])));
        let ratio = median(times.iter().map(|[old, new]| old / new));
        println!("| `{words}` | {old:.2} | {new:.2} | {ratio:.2} |");
    }
}
