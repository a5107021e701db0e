//! What a batch system has given this process: its CPUs, and its place among the shards.

use std::num::NonZero;
use std::str::FromStr;

use super::work::Shard;
use crate::error::refuse;
use crate::limits::MAX_THREADS;
use crate::{Error, Result, counts};

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

/// The threads to run on: those `asked` for, up to 4,096, or else as many as this process has been granted
/// CPUs.
#[doc(hidden)]
pub fn thread_count(asked: Option<u64>) -> Result<usize> {
    // The standard library sees affinity masks and cgroup quotas. Slurm may enforce neither.
    let visible = std::thread::available_parallelism().map_or(1, NonZero::get) as u64;
    let granted = [granted_cpus(&variable), share_of_rank(visible, &variable, &widening)];
    let threads = asked.unwrap_or(granted.into_iter().flatten().fold(visible.min(MAX_THREADS), u64::min));
    if !(1..=MAX_THREADS).contains(&threads) {
        return refuse(format!("threads must be from 1 to {MAX_THREADS}, not {threads}"));
    }
    Ok(threads as usize)
}

fn granted_cpus(variable: &dyn Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name| variable(name)?.parse::<u64>().ok();
    let positive = |name| number(name).filter(|&number| number > 0);
    let tasks = || tasks_on(&variable("SLURM_STEP_TASKS_PER_NODE")?, number("SLURM_NODEID").unwrap_or(0));
    positive("SLURM_CPUS_PER_TASK")
        .or_else(|| Some(positive("SLURM_CPUS_ON_NODE")?.div_ceil(tasks().unwrap_or(1).max(1))))
}

/// How many ranks Open MPI or MPICH has started on this host.
const LOCAL_RANKS: [&str; 2] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"];

/// The ranks on one host share the CPUs of their launcher, which has so many times as many as are `visible` here.
fn share_of_rank(
    visible: u64,
    variable: &dyn Fn(&str) -> Option<String>,
    widening: &dyn Fn(&str) -> Option<f64>,
) -> Option<u64> {
    let number = |name| variable(name)?.parse::<u64>().ok().filter(|&number| number > 0);
    let (name, ranks) = LOCAL_RANKS.into_iter().find_map(|name| Some((name, number(name)?)))?;
    let of_launcher = (visible as f64 * widening(name).unwrap_or(1.0)).round() as u64;
    Some(of_launcher.min(number("SLURM_CPUS_ON_NODE").unwrap_or(u64::MAX)).div_ceil(ranks))
}

/// The launcher's CPUs over ours, as far as Linux tells. It is our nearest ancestor without the `variable`.
fn widening(variable: &str) -> Option<f64> {
    let field = |process: &str, name: &str| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        Some(status.lines().find_map(|line| line.strip_prefix(name))?.trim().to_string())
    };
    let cpus = |process: &str| {
        let mask = field(process, "Cpus_allowed:")?;
        Some(f64::from(mask.chars().filter_map(|digit| digit.to_digit(16)).map(u32::count_ones).sum::<u32>()))
    };
    let mut process = "self".to_string();
    while memchr::memmem::find(&std::fs::read(format!("/proc/{process}/environ")).ok()?, variable.as_bytes())
        .is_some()
    {
        process = field(&process, "PPid:")?;
    }
    Some((cpus(&process)? / cpus("self")?).max(1.0))
}

/// How many ranks mpirun or srun has started, of which this process is one. Without a launcher it is 1.
#[doc(hidden)]
pub fn launched_ranks() -> Result<u64> {
    let found = rank(&|name| number(name, &variable));
    let unclear =
        |_| Error::Argument("a launcher's variables are set, but do not tell how many ranks it has".into());
    Ok(found.map_err(unclear)?.map_or(1, |rank| rank.count()))
}

/// The entry for `node` in a list such as `4(x2),3`.
fn tasks_on(list: &str, mut node: u64) -> Option<u64> {
    for entry in list.split(',') {
        let (tasks, nodes) = entry.trim_end_matches(')').split_once("(x").unwrap_or((entry, "1"));
        match node.checked_sub(nodes.parse().ok()?) {
            Some(later) => node = later,
            None => return tasks.parse().ok(),
        }
    }
    None
}

/// From `I/K`, or from `auto`, which asks Slurm or mpirun.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/') {
            _ if text.eq_ignore_ascii_case("auto") => automatic(&variable),
            None => refuse("a shard is I/K, with I from 0 to K − 1, or auto"),
            Some((index, count)) => Self::new(counts::count(index)?, counts::count(count)?),
        }
    }
}

/// Each task of an array may launch several ranks; the shards are then all ranks of all tasks.
fn automatic(variable: &dyn Fn(&str) -> Option<String>) -> Result<Shard> {
    let number = |name: &str| number(name, variable);
    match (array_task(&number)?, rank(&number)?) {
        (Some(task), Some(rank)) => {
            Shard::new(task.index() * rank.count() + rank.index(), task.count() * rank.count())
        }
        (Some(shard), None) | (None, Some(shard)) => Ok(shard),
        // A batch script has SLURM_NTASKS even if it launches nothing. It is then the only process.
        (None, None) if number("SLURM_PROCID")?.or(number("SLURM_JOB_ID")?).is_some() => Shard::new(0, 1),
        (None, None) => refuse("no Slurm job, srun or mpirun is running this; give the shard as I/K"),
    }
}

fn number(name: &str, variable: &dyn Fn(&str) -> Option<String>) -> Result<Option<u64>> {
    let parse = |value: String| {
        value.trim().parse::<u32>().or_else(|_| refuse(format!("{name} is `{value}`, not a number")))
    };
    variable(name).map(|value| parse(value).map(u64::from)).transpose()
}

type Number<'a> = &'a dyn Fn(&str) -> Result<Option<u64>>;

/// Slurm numbers the steps that are not srun's, such as the batch script's, from here up.
const SPECIAL_STEPS: u64 = 0xffff_fff0;

/// The place among the processes that a launcher started, if one did.
fn rank(number: Number) -> Result<Option<Shard>> {
    let first = |names: &[&str]| names.iter().find_map(|name| number(name).transpose()).transpose();
    let task = number("SLURM_PROCID")?;
    let is_step =
        first(&["SLURM_STEP_ID", "SLURM_STEPID"])?.is_some_and(|step| step < SPECIAL_STEPS) || task > Some(0);
    let tasks = first(&["SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"][..1 + usize::from(is_step)])?;
    // mpirun comes first: within an allocation its ranks inherit Slurm's variables.
    let Some(rank) = first(&["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK"])? else {
        return task.zip(tasks).map(|(task, tasks)| Shard::new(task, tasks)).transpose();
    };
    let by_srun = tasks.filter(|_| task.is_none_or(|task| task == rank));
    match first(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_SIZE"])?.or(by_srun) {
        Some(size) => Shard::new(rank, size).map(Some),
        None => refuse(format!(
            "the launcher calls this rank {rank}, but does not say of how many; give the shard as I/K"
        )),
    }
}

fn array_task(number: Number) -> Result<Option<Shard>> {
    let part = |name: &str| number(&format!("SLURM_ARRAY_TASK_{name}"));
    let Some(id) = part("ID")? else { return Ok(None) };
    let (min, max, count) = (part("MIN")?.unwrap_or(0), part("MAX")?, part("COUNT")?);
    // For a list such as 0,2,4,6, Slurm may give the step as 1.
    let step = match (max, count) {
        (Some(max), Some(count @ 2..)) => max.saturating_sub(min) / (count - 1),
        _ => part("STEP")?.unwrap_or(1),
    }
    .max(1);
    let place = |id: u64| id.checked_sub(min).filter(|offset| offset % step == 0).map(|offset| offset / step);
    let spanned = max.map(|max| place(max).map_or(0, |last| last + 1));
    match (place(id), count.or(spanned)) {
        (Some(index), Some(count)) if spanned.is_none_or(|spanned| spanned == count) => {
            Shard::new(index, count).map(Some)
        }
        _ => refuse("the Slurm array's indices are not evenly spaced; give the shard as I/K"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn environment(settings: &str) -> impl Fn(&str) -> Option<String> {
        let settings = settings.replace('@', "SLURM_ARRAY_TASK_");
        move |name| {
            settings.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.into()))
        }
    }

    #[test]
    fn threads_follow_the_grant() {
        for (settings, cpus) in [
            ("SLURM_CPUS_PER_TASK=3 SLURM_CPUS_ON_NODE=12", Some(3)),
            ("SLURM_CPUS_ON_NODE=8 SLURM_STEP_TASKS_PER_NODE=4(x2),3", Some(2)),
            ("SLURM_CPUS_ON_NODE=9 SLURM_STEP_TASKS_PER_NODE=9(x2),3,1 SLURM_NODEID=2", Some(3)),
            ("SLURM_CPUS_ON_NODE=1", Some(1)),
            ("SLURM_CPUS_PER_TASK=0", None),
        ] {
            assert_eq!(granted_cpus(&environment(settings)), cpus, "{settings}");
        }
    }

    #[test]
    fn ranks_on_one_host_share_its_cpus() {
        for (settings, visible, widening, share) in [
            ("OMPI_COMM_WORLD_LOCAL_SIZE=4", 64, 1.0, Some(16)),
            ("OMPI_COMM_WORLD_LOCAL_SIZE=4", 32, 2.0, Some(16)),
            ("MPI_LOCALNRANKS=3", 2, 1.0, Some(1)),
            ("MPI_LOCALNRANKS=2 SLURM_CPUS_ON_NODE=8", 64, 1.0, Some(4)),
            ("", 64, 1.0, None),
        ] {
            assert_eq!(
                share_of_rank(visible, &environment(settings), &|_| Some(widening)),
                share,
                "{settings}"
            );
        }
    }

    #[test]
    fn the_shard_follows_the_launcher() {
        let found =
            |settings| automatic(&environment(settings)).ok().map(|shard| (shard.index(), shard.count()));
        for (settings, shard) in [
            ("@ID=2 @MIN=0 @MAX=3 @STEP=1 @COUNT=4", Some((2, 4))),
            ("@ID=4 @MIN=1 @MAX=4 @COUNT=4 SLURM_PROCID=0 SLURM_NTASKS=2", Some((3, 4))),
            ("@ID=30 @MIN=10 @MAX=30 @STEP=10 @COUNT=3", Some((2, 3))),
            ("@ID=2 @MIN=1 @MAX=2 @COUNT=2 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=3", Some((4, 6))),
            ("SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 SLURM_NTASKS=8", Some((1, 2))),
            ("SLURM_PROCID=0 SLURM_NTASKS=2 OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=5", Some((3, 5))),
            ("PMI_RANK=1 PMI_SIZE=2", Some((1, 2))),
            ("@ID=5 @MIN=1 @MAX=7 @STEP=1 @COUNT=3", None),
            ("PMI_RANK=x PMI_SIZE=2", None),
            ("@ID=4 @MIN=0 @MAX=6 @STEP=1 @COUNT=4", Some((2, 4))),
            ("SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=4", Some((0, 1))),
            ("SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_STEP_ID=0", Some((0, 4))),
            ("PMI_ID=2 PMI_SIZE=3", Some((2, 3))),
            ("PMIX_RANK=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", Some((1, 2))),
            ("PMIX_RANK=1 SLURM_PROCID=0 SLURM_NTASKS=2", None),
            ("", None),
        ] {
            assert_eq!(found(settings), shard, "{settings}");
        }
    }
}
