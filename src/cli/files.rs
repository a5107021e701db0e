//! One check of all the files that a command's flags name, before any work.
//!
//! A flag that takes a path names a result, unless it is listed here. So a new flag is checked even if nobody
//! thinks of it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::ArgMatches;
use gwalk::file::{check_apart, files_of_program};
use gwalk::oracle::Task;
use gwalk::study::Checkpoint;
use gwalk::{Law, Result};

/// Refuses a result that would replace an input of the `command`, or another result.
pub fn check(command: &str, flags: &ArgMatches) -> Result<()> {
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let mut is_output_taken = false;
    let has = |flag: &str| flags.ids().any(|id| id == flag);
    for flag in flags.ids().map(clap::Id::as_str) {
        if let Ok(Some(words)) = flags.try_get_many::<OsString>(flag) {
            inputs.extend(files_of_program(&Vec::from_iter(words)));
        }
        let lists = flags.try_get_many::<Vec<Law>>(flag).ok().flatten().into_iter().flatten();
        let laws = lists.flatten().chain(flags.try_get_one::<Law>(flag).ok().flatten());
        inputs.extend(laws.filter_map(Law::file).map(PathBuf::from));
        for path in flags.try_get_many::<PathBuf>(flag).ok().flatten().into_iter().flatten().cloned() {
            match flag {
                "tree" | "files" | "font" | "lrs" => inputs.push(path),
                "lrs_program" | "mplrs_program" => inputs.extend(files_of_program(&[path])),
                "checkpoint" if command == "search" => inputs.extend(Task::FILES.map(|name| path.join(name))),
                "results" | "counts" if path.as_os_str() == "-" && command == "search" => {
                    is_output_taken = true;
                    outputs.push(path);
                }
                "checkpoint" | "directories" => inputs.extend(Checkpoint::new(path).files()),
                _ => outputs.push(path),
            }
        }
    }
    if has("lrs") && !has("lrs_program") {
        inputs.extend(files_of_program(&["lrs"]));
    }
    if !has("out") && !is_output_taken && command != "reproduce" {
        outputs.push("-".into());
    }
    check_apart(&inputs, &outputs)
}
