//! Who runs a search: this process, or all the ranks that a launcher has started.

use std::io::Write;

use gwalk::Result;
#[cfg(feature = "mpi")]
use gwalk::oracle::Ranks;
use gwalk::oracle::{CountRow, Program, Search, Searched, Task};
use gwalk::study::launched_ranks;

use super::console::Console;
use super::errors::refuse;

pub enum Team {
    Alone(Program),
    #[cfg(feature = "mpi")]
    Ranks(Box<Ranks>),
}

/// The number of ranks, for a command with so many `numbers` of workers.
pub fn launched(numbers: usize) -> Result<u64> {
    let ranks =
        launched_ranks().or_else(|error| refuse(format!("{error}; give --alone for a search of one")))?;
    if ranks > 1 && cfg!(not(feature = "mpi")) {
        return refuse(format!(
            "this is one of {ranks} ranks, and each would do the whole search, since this gwalk was built without MPI. \
             Install it from a clone with `cargo install --locked --path . --features mpi`, or give --alone if each is to \
             search by itself"
        ));
    }
    if ranks > 1 && numbers > 1 {
        return refuse("under MPI, --workers is one number: that of each rank");
    }
    Ok(ranks)
}

impl Team {
    /// A rank other than 0 does all its work here, and gets None.
    #[cfg_attr(not(feature = "mpi"), allow(unused_variables))]
    pub fn join(
        launched: u64,
        search: Search,
        program: Program,
        task: &Task,
        keeps_results: bool,
    ) -> Result<Option<Self>> {
        #[cfg(feature = "mpi")]
        if launched > 1 {
            // It is not the console's, since a rank's warnings go to rank 0, and it shows no progress.
            let progress = gwalk::Progress::default();
            super::signals::cancel(&progress)?;
            let ranks = Ranks::join(launched, search, &program, task, keeps_results, &progress)?;
            return Ok(ranks.map(|ranks| Self::Ranks(ranks.into())));
        }
        Ok(Some(Self::Alone(program)))
    }

    pub fn search(
        &mut self,
        search: Search,
        task: &Task,
        results: Option<&mut (dyn Write + Send)>,
        console: &Console,
    ) -> Result<Searched<Vec<CountRow>>> {
        match self {
            Self::Alone(program) => search.run_task(program, task, results, &console.progress),
            #[cfg(feature = "mpi")]
            Self::Ranks(ranks) => ranks.search(search, results, &console.progress),
        }
    }
}
