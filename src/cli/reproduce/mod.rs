//! The paper's experiments. Each runs as the command that the gallery gives, and is drawn from its CSV.

mod experiments;
mod published;
mod tables;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use gwalk::Result;
use gwalk::plot::{Figure, Width};
use gwalk::table::Table;

use experiments::Data;
use tables::Comparison;

use super::console::Console;
use super::output::{FigureFile, Sink, WIDTH_HELP};
use super::trees::{STREAM_HELP, stream};
use super::{Cli, Outcome, counts, refuse};

/// Run the paper's experiments, and write its tables and figures
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gwalk reproduce --quick --dir paper")]
pub struct Arguments {
    /// Write into DIR/data and DIR/figures
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,

    /// Use smaller trees and fewer replicates for the figures; the tables stay at full size
    #[arg(long)]
    quick: bool,

    /// The seed; the same one gives the same bytes
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = counts::count)]
    seed: u64,

    #[arg(long, value_name = "V", help = STREAM_HELP, value_parser = stream)]
    stream: Option<u64>,

    #[arg(long, help = WIDTH_HELP, default_value = "two")]
    width: Width,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        for directory in ["data", "figures"].map(|name| self.dir.join(name)) {
            fs::create_dir_all(&directory)
                .or_else(|error| refuse(format!("{} cannot be made: {error}", directory.display())))?;
        }
        let save = |name: &str, text: &str| {
            Sink::open(Some(&self.dir.join("data").join(name)))?.finish_with(text.as_bytes())
        };
        experiments::TREES.into_iter().try_for_each(|(name, degrees)| save(name, degrees))?;
        let (scratch, mut comparison) = (tempfile::tempdir()?, None);
        for experiment in experiments::all(self.seed, self.quick) {
            console.notice(format_args!("making {}", experiment.figure));
            let mut tables = Vec::new();
            for data in &experiment.data {
                let text = self.rows(data, scratch.path(), console)?;
                save(&format!("{}.csv", data.name), &text)?;
                tables.push(Table::read(text.as_bytes())?);
            }
            comparison.get_or_insert_with(|| Comparison::new(&tables[0]));
            let figure = Figure::new(&tables, self.width)?;
            for extension in ["svg", "pdf", "png"] {
                let path = self.dir.join("figures").join(experiment.figure).with_extension(extension);
                FigureFile::open(&path, self.width)?.save(&figure)?;
            }
        }
        let comparison = comparison.expect("there are experiments");
        comparison.files().try_for_each(|(name, text)| save(&name, &text))?;
        console.remark(&comparison.finding());
        Ok(())
    }

    /// Runs the commands, and joins their CSV under one header.
    fn rows(&self, data: &Data, scratch: &Path, console: &Console) -> Result<String> {
        let (mut text, rows) = (String::new(), scratch.join("rows.csv"));
        for command in &data.commands {
            let word = |word: &str| {
                if word.starts_with("data/") {
                    std::path::absolute(self.dir.join(word)).map(Into::into)
                } else {
                    Ok(word.into())
                }
            };
            let mut words = ["gwalk"]
                .into_iter()
                .chain(command.split(' '))
                .map(word)
                .collect::<std::io::Result<Vec<OsString>>>()?;
            words.extend([data.flag.into(), rows.clone().into()]);
            if data.flag != "--out" {
                words.extend(["--out".into(), scratch.join("unused.csv").into()]);
            }
            let cli = Cli::try_parse_from(words).or_else(|error| refuse(error.to_string()))?;
            if cli.command.run(&console.hushed())? == Outcome::ClaimFailed {
                console.say(&format!("warning: the verdict is a failure for `gwalk {command}`"));
            }
            let part = fs::read_to_string(&rows)?;
            text += if text.is_empty() { &part } else { part.split_once('\n').map_or("", |(_, rows)| rows) };
        }
        Ok(text)
    }
}
