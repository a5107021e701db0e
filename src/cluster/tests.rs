//! Ranks as threads, joined by channels.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use super::member::Member;
use super::post::{Kind, Letter, Post};
use super::ranks::Ranks;
use crate::oracle::{Program, Search, Searched};
use crate::task::{CountRow, Task};
use crate::{Progress, Result, Rule};

/// All words of so many letters a and b.
const LINES: &str = r#"while read -r w; do
    if [ ${#w} -ge $1 ]; then echo; else printf '%s\t%s\n' ${w}a ${w}b; fi
done"#;

/// A root with nine leaves, each of which has 30,000 results of 50 bytes.
const MANY_RESULTS: &str = r#"echo gwalk jobs 1
while read -r budget node; do
    [ -n "$budget" ] || continue
    if [ -n "$node" ]; then set -- $node; above=0; else set -- 1 2 3 4 5 6 7 8 9; above=1; fi
    nodes=$above
    for leaf; do
        if [ $nodes -ge $budget ]; then printf 'rest\t1\t%s\n' $leaf; continue; fi
        nodes=$((nodes + 1)); seq -f "result	$leaf %047g" 30000; printf 'count\tleaves\t1\n'
    done
    printf 'done\t%s\t%s\t%s\n' $nodes $((nodes - above)) $((above && nodes > 1))
done"#;

fn member(script: &str, workers: u64) -> Member {
    let program = Program::new(["sh", "-c", script, "sh", "8"]).unwrap();
    Member { search: Search::new(5, workers).unwrap(), program, task: Task::default(), keeps_results: true }
}

fn sorted(bytes: Vec<u8>) -> Vec<String> {
    let mut lines = Vec::from_iter(String::from_utf8(bytes).unwrap().lines().map(String::from));
    lines.sort();
    lines
}

/// The last rank's letters vanish after it has sent so many as it `lasts`.
fn searched(members: &[Member], lasts: usize) -> Result<(Searched<Vec<CountRow>>, Vec<String>)> {
    let size = members.len();
    let (posts, outgoing): (Vec<_>, Vec<_>) = (0..size).map(|rank| Post::new(rank, size)).unzip();
    let sorters = Vec::from_iter(posts.iter().map(|post| post.sorter.clone()));
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        for (from, outgoing) in outgoing.into_iter().enumerate() {
            let (sorters, is_over) = (&sorters, &is_over);
            let peers = &sorters[..if from == 0 { size } else { 1 }];
            let mut left = if from + 1 == size { lasts } else { usize::MAX };
            scope.spawn(move || {
                while left > 0 && !is_over.load(Relaxed) {
                    match outgoing.recv_timeout(Duration::from_millis(50)) {
                        Ok(Letter { kind: Kind::Bye, .. }) | Err(RecvTimeoutError::Disconnected) => {
                            return peers.iter().for_each(|peer| peer.deliver(from, Kind::Bye, Vec::new()));
                        }
                        Ok(Letter { rank, kind, bytes }) => {
                            sorters[rank].deliver(from, kind, bytes);
                            left -= 1;
                        }
                        Err(_) => peers.iter().for_each(|peer| peer.deliver(from, Kind::Beat, Vec::new())),
                    }
                }
            });
        }
        let join = |(post, member): (Post, &Member)| {
            Ranks::on(post, channel().1, member.clone(), &Progress::default())
        };
        let mut all = posts.into_iter().zip(members);
        let mut ranks = join(all.next().unwrap()).unwrap().unwrap();
        let others = Vec::from_iter(all.map(|rank| scope.spawn(move || join(rank).unwrap().is_none())));
        let mut results = Vec::new();
        let searched = ranks.search(members[0].search, Some(&mut results), &Progress::default());
        drop(ranks);
        assert!(others.into_iter().all(|other| other.join().unwrap()));
        is_over.store(true, Relaxed);
        searched.map(|searched| (searched, sorted(results)))
    })
}

fn failure(members: &[Member], lasts: usize) -> String {
    searched(members, lasts).unwrap_err().to_string()
}

#[test]
fn ranks_find_what_one_process_finds() {
    for (script, rule) in [(LINES, Rule::Paper), (LINES, Rule::Mplrs), (MANY_RESULTS, Rule::Paper)] {
        let mut members = [1, 3, 2].map(|workers| member(script, workers));
        for member in &mut members {
            member.search.policy.rule = rule;
            member.task.counts_depths = true;
        }
        let (Member { search, program, task, .. }, mut results) = (&members[0], Vec::new());
        let alone = search.run_task(program, task, Some(&mut results), &Progress::default()).unwrap();
        let (together, lines) = searched(&members, usize::MAX).unwrap();
        let totals = |searched: &Searched<Vec<CountRow>>| {
            let (row, counts) =
                (&searched.row, searched.value.iter().map(|row| (row.name.clone(), row.count)));
            (row.n, row.leaves, row.height, row.restarts, row.results, Vec::from_iter(counts))
        };
        assert_eq!((totals(&together), together.row.workers), (totals(&alone), 6));
        assert!(lines.len() >= 256 && lines == sorted(results));
    }
}

#[test]
fn a_failure_on_any_rank_names_its_place_and_its_node() {
    let script = LINES.replace("do\n", "do [ $GWALK_RANK = 2 ] && [ -n \"$w\" ] && exit 7\n");
    let message = failure(&[1, 1, 1].map(|workers| member(&script, workers)), usize::MAX);
    assert!(
        message.starts_with("rank 2 on ") && message.contains("status 7") && message.contains("the node `")
    );
}

#[test]
fn ranks_that_differ_are_refused() {
    let mut other = member(LINES, 1);
    other.program.words[4] = "9".into();
    assert!(
        failure(&[member(LINES, 1), other], usize::MAX).contains("has another program or other arguments")
    );
    let other = Member { keeps_results: false, ..member(LINES, 1) };
    assert!(failure(&[member(LINES, 1), other], usize::MAX).contains("other flags"));
    let script = LINES.replace("${w}b", "${w}$GWALK_RANK");
    assert!(failure(&[1, 1].map(|workers| member(&script, workers)), usize::MAX).contains("other children"));
}

#[test]
fn a_silent_rank_ends_the_search() {
    let message = failure(&[1, 1, 1].map(|workers| member(LINES, workers)), 2);
    assert!(message.starts_with("rank 2 on ") && message.ends_with("seems lost"), "{message}");
}
