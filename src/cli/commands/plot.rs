use std::fs::File;
use std::path::{Path, PathBuf};

use gwalk::Result;
use gwalk::plot::Figure;
use gwalk::table::Table;

use crate::cli::console::Console;
use crate::cli::errors::{in_file, refuse};
use crate::cli::output::{StyleArguments, WIDTH_HELP};

/// Draw saved results, without simulating
#[derive(clap::Args)]
#[command(after_help = "Example:
  gwalk sweep --law motzkin -n 1e8 -b 10..1e5 --out rows.csv
  gwalk plot rows.csv --out restarts.pdf --ylim b:0.9..1.2 --label motzkin=unary-binary")]
pub struct Arguments {
    /// Rows from any command, best as CSV or JSON; - is standard input. Files of one kind share their panels
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The figure: .svg, .pdf, .png, or .tikz for LaTeX
    #[arg(short, long, alias = "plot", value_name = "FIGURE")]
    out: PathBuf,

    #[arg(long, help = WIDTH_HELP, default_value = "two")]
    width: String,

    #[command(flatten)]
    style: StyleArguments<false>,
}

fn read(path: &Path, others: &[Table]) -> Result<Table> {
    match File::open(path) {
        _ if path.as_os_str() == "-" => Figure::read_table(std::io::stdin().lock(), others),
        _ if path.is_dir() => refuse("cannot be read: it is a directory"),
        Ok(file) => Figure::read_table(file, others),
        Err(error) => refuse(format!("cannot be read: {error}")),
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let figure = self.style.open(&self.out, &self.width, console)?;
        let mut tables = Vec::new();
        for path in &self.files {
            tables.push(read(path, &tables).map_err(in_file(path))?);
        }
        for (path, _) in self.files.iter().zip(&tables).filter(|(_, table)| table.is_rounded()) {
            console.notice(format_args!(
                "the values in {} were rounded; .csv and .json keep all digits",
                path.display()
            ));
        }
        figure.draw(&tables)
    }
}
