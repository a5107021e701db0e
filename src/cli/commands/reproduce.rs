use std::path::PathBuf;

use gwalk::Result;
use gwalk::paper::Reproduction;
use gwalk::plot::Width;

use crate::cli::console::Console;
use crate::cli::counts;
use crate::cli::output::WIDTH_HELP;
use crate::cli::trees::{STREAM_HELP, stream};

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
        let all = Reproduction::new(self.seed).with_width(self.width).with_progress(&console.progress);
        let reproduction = if self.quick { all.quick() } else { all };
        let findings =
            reproduction.write(&self.dir, |figure| console.notice(format_args!("making {figure}")))?;
        findings.failed.iter().for_each(|verdict| console.say(&format!("warning: {verdict}")));
        console.remark(&findings.comparison);
        Ok(())
    }
}
