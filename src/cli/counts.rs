//! Counts and lists as the values of flags.

pub use gwalk::counts::count;
use gwalk::{Budget, Result};

/// The value of one flag that takes a list.
#[derive(Clone, Debug)]
pub struct List<T = u64> {
    values: Vec<T>,
    note: Option<String>,
}

pub fn list(text: &str) -> Result<List> {
    Ok(List { values: gwalk::counts::list(text)?, note: gwalk::counts::note(text) })
}

pub fn sizes(text: &str) -> Result<List> {
    Ok(List { values: gwalk::counts::sizes(text)?, note: gwalk::counts::note(text) })
}

pub fn budgets(text: &str) -> Result<List<Budget>> {
    Ok(List { values: Budget::list(text)?, note: gwalk::counts::note(text) })
}

/// The values of a repeated flag, in order.
pub fn joined<T: Clone>(lists: &[List<T>]) -> Vec<T> {
    lists.iter().flat_map(|list| list.values.iter().cloned()).collect()
}

/// The notes on all lists among a command's flags.
pub fn notes(flags: &clap::ArgMatches) -> impl Iterator<Item = String> {
    of_lists::<u64>(flags).chain(of_lists::<Budget>(flags))
}

fn of_lists<T: Clone + Send + Sync + 'static>(flags: &clap::ArgMatches) -> impl Iterator<Item = String> {
    let lists = flags.ids().filter_map(|flag| flags.try_get_many::<List<T>>(flag.as_str()).ok()?);
    lists.flatten().filter_map(|list| list.note.clone())
}
