//! The commands behind each figure.

use super::published::{BUDGETS, TABLE_1};

/// The paper's two example trees, as files of preorder degrees.
pub const TREES: [(&str, &str); 2] = [
    ("paper-figure1.txt", "4 5 0 0 0 0 0 6 0 0 0 2 0 1 0 0 1 0 3 0 0 0 2 0 0\n"),
    ("paper-figure3.txt", "2 3 0 3 0 0 0 0 0\n"),
];

/// One CSV file: the rows of its commands, one after another.
pub struct Data {
    pub name: &'static str,
    /// The flag through which the commands give these rows.
    pub flag: &'static str,
    pub commands: Vec<String>,
}

pub struct Experiment {
    pub figure: &'static str,
    pub data: Vec<Data>,
}

/// The tables' sweeps come first. They take about a second, so even a quick run has them at full size.
pub fn all(seed: u64, quick: bool) -> Vec<Experiment> {
    let data = |name, flag, commands: &[&str]| Data {
        name,
        flag,
        commands: commands.iter().map(ToString::to_string).collect(),
    };
    let seeded = |name, flag, common: &str, full: &str, small: &str| {
        let command = [common, if quick { small } else { full }, "--seed", &seed.to_string()];
        data(name, flag, &[&Vec::from_iter(command.into_iter().filter(|part| !part.is_empty())).join(" ")])
    };
    let budgets = BUDGETS.map(|budget| budget.to_string()).join(",");
    let sweeps =
        TABLE_1.map(|tree| format!("sweep --law {} -n {} -b {budgets} --seed {seed}", tree.law, tree.n));
    let experiment = |figure, data| Experiment { figure, data };
    vec![
        experiment("restarts", vec![Data { name: "restarts", flag: "--out", commands: sweeps.into() }]),
        experiment(
            "lemma1",
            vec![seeded(
                "lemma1",
                "--out",
                "validate lemma1 --law catalan --law harmonic:10",
                "",
                "--replicates 1e5",
            )],
        ),
        experiment(
            "theorem1",
            vec![seeded(
                "theorem1",
                "--out",
                "validate theorem1 --law harmonic:10 -b 10,100",
                "-n 1e3..1e7 --replicates 400",
                "-n 1e3..1e5 --replicates 100",
            )],
        ),
        experiment(
            "sizes",
            vec![
                data(
                    "sizes",
                    "--out",
                    &["sizes --law catalan --law full:3 --law harmonic:10 --max 1e4 --thin"],
                ),
                seeded(
                    "lemma2",
                    "--out",
                    "validate lemma2 --law harmonic:10",
                    "-n 1e4..1e6 --replicates 1000",
                    "-n 1e3..1e5 --replicates 100",
                ),
            ],
        ),
        experiment(
            "trees",
            vec![data(
                "trees",
                "--out",
                &[
                    "walk --tree data/paper-figure1.txt --tree-format degrees -b 13",
                    "walk --tree data/paper-figure3.txt --tree-format degrees",
                ],
            )],
        ),
        experiment(
            "excursion",
            vec![
                seeded("envelope", "--out", "walk --law harmonic:10", "-n 1e10", "-n 1e7"),
                seeded(
                    "excursion",
                    "--out",
                    "validate excursion --law harmonic:10",
                    "-n 1e3..1e5 --replicates 20000",
                    "-n 1e3..1e5 --replicates 300",
                ),
            ],
        ),
        experiment(
            "job-list",
            vec![seeded(
                "job-list",
                "--trace",
                "schedule --law harmonic:10 -b 50,500,5000,500000 --workers 16 --restart-cost 0",
                "-n 264933315",
                "-n 2649333",
            )],
        ),
        experiment(
            "efficiency",
            vec![seeded(
                "efficiency",
                "--out",
                "schedule --law harmonic:10 -b 10..1e6:16 --workers 4,16,64,256,1024 --restart-cost 10",
                "-n 1e7 --replicates 10",
                "-n 3e5 --replicates 3",
            )],
        ),
    ]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_gallery_gives_each_command() {
        let gallery = include_str!("../../../docs/gallery.md");
        for data in super::all(1, false).into_iter().flat_map(|experiment| experiment.data) {
            for command in data.commands {
                assert!(gallery.contains(&format!("gwalk {command}")), "{command}");
            }
        }
    }
}
