//! The `gwalk` binary, driven as a user would.

mod checkpoints;
mod commands;
mod conventions;
mod figures;
mod laws;
mod searches;
mod seconds;
mod tasks;
mod trees;

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::{Command, Output};

const FIGURE_1: &str = "4 5 0 0 0 0 0 6 0 0 0 2 0 1 0 0 1 0 3 0 0 0 2 0 0\n";

/// A working directory that holds the paper's first tree as `figure1`.
struct Place(tempfile::TempDir);

type Row = HashMap<String, String>;

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into()).unwrap()
}

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "data", name].iter().collect()
}

fn parse_csv(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

impl Place {
    fn new() -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        place.write("figure1", FIGURE_1);
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The files in a directory, with their content.
    fn files(&self, directory: &str) -> Vec<(String, Vec<u8>)> {
        let entries = std::fs::read_dir(self.path(directory)).into_iter().flatten().map(Result::unwrap);
        let read = |entry: std::fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap_or_default())
        };
        let mut files: Vec<_> = entries.map(read).collect();
        files.sort();
        files
    }

    /// `words` are split at spaces.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gwalk"));
        command.current_dir(self.0.path()).args(words.split(' '));
        command
    }

    /// Standard output and standard error, of a run that must end with `code`.
    fn ends(&self, code: i32, words: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(words).output().unwrap();
        assert_eq!(status.code(), Some(code), "{words}: {}", text(&stderr));
        (text(&stdout), text(&stderr))
    }

    fn run(&self, words: &str) -> String {
        self.ends(0, words).0
    }

    fn rows(&self, words: &str) -> Vec<Row> {
        parse_csv(&self.run(&format!("{words} --format csv")))
    }

    /// The same, for a command that ends with a `program`.
    #[cfg(unix)]
    fn rows_before(&self, words: &str, program: &str) -> Vec<Row> {
        parse_csv(&self.run(&format!("{words} --format csv -- {program}")))
    }

    fn refuses(&self, words: &str, cause: &str) {
        let (out, error) = self.ends(2, words);
        assert!(out.is_empty() && error.contains(cause), "{words}: {error}");
    }
}
