//! The job protocol: a budget and a node on a line, and in answer all that a search from there has found.

use std::io::{BufRead, Read, Write};
use std::time::Instant;

use super::fault::{Answered, Fault, Flaw, Named, Written};
use super::processes::Processes;
use super::server::{GRACE, Pipes, Server};
use crate::Result;
use crate::jobs::Visited;
use crate::limits::{MAX_ANSWER_BYTES, MAX_NAME_BYTES, MAX_PENDING, PENDING_BYTES};
use crate::oracle::findings::{Findings, add_count};

/// A larger job may well take long, so only a smaller one gets a warning for that.
const SMALL: u64 = 100;

/// Any pipe holds so many bytes of requests. With more, gwalk and the program might both wait to write.
const AHEAD_BYTES: usize = 4096;

/// Depths count from the job's node.
#[derive(Default)]
pub(crate) struct Answer {
    pub visited: Visited,
    /// In preorder, each with its depth.
    pub rest: Vec<(u32, Box<str>)>,
}

enum Line<'a> {
    Result(&'a str),
    Count(&'a str, u64),
    Rest(u32, &'a str),
    Done(Visited),
}

fn parse(line: &str) -> std::result::Result<Line<'_>, Flaw> {
    let (word, fields) = line.split_once('\t').ok_or(Flaw::Unknown)?;
    let pair = fields.split_once('\t');
    match word {
        "result" => Ok(Line::Result(fields)),
        "count" => match pair.and_then(|(name, more)| Some((name, more.parse().ok()?))) {
            Some((name, more)) if (1..=MAX_NAME_BYTES).contains(&name.len()) => Ok(Line::Count(name, more)),
            Some(_) => Err(Flaw::Name),
            None => Err(Flaw::Malformed("count NAME K")),
        },
        "rest" => match pair.and_then(|(depth, node)| Some((depth.parse().ok()?, node))) {
            Some((_, "")) => Err(Flaw::EmptyNode),
            Some((depth, node)) => Ok(Line::Rest(depth, node)),
            None => Err(Flaw::Malformed("rest DEPTH NODE")),
        },
        "done" => {
            let mut numbers = fields.split('\t').map(|number| number.parse().ok());
            match std::array::from_fn(|_| numbers.next()) {
                [Some(Some(nodes)), Some(Some(leaves)), Some(Some(height)), None] => {
                    Ok(Line::Done(Visited { nodes, leaves, height }))
                }
                _ => Err(Flaw::Malformed("done NODES LEAVES HEIGHT")),
            }
        }
        _ => Err(Flaw::Unknown),
    }
}

impl Answer {
    /// What no job of this `budget` could have answered.
    fn flaw(&self, budget: u64) -> Option<Flaw> {
        let Visited { nodes, leaves, height } = self.visited;
        // The path to the deepest node has inner nodes, and a tree without a rest has a leaf.
        let is_a_tree = height < nodes
            && leaves <= nodes - height
            && (height > 0 || nodes == 1)
            && self.rest.first().map_or(leaves > 0, |rest| u64::from(rest.0) <= height + 1 && leaves < nodes);
        match () {
            () if !(1..=budget).contains(&nodes) => Some(Flaw::Budget),
            () if nodes < budget && !self.rest.is_empty() => Some(Flaw::Unspent),
            () => (!is_a_tree).then_some(Flaw::Shape),
        }
    }
}

impl Processes {
    /// Runs one job, whose results and counts replace the `findings`.
    pub(crate) fn job(&self, node: &str, budget: u64, findings: &mut Findings) -> Result<Answer> {
        self.jobs(&[node], budget, findings).map(|mut answers| answers.remove(0))
    }

    /// Runs several in turn, on one process. That gets its requests ahead of time, so it does not wait between them.
    pub(super) fn jobs(&self, nodes: &[&str], budget: u64, findings: &mut Findings) -> Result<Vec<Answer>> {
        let (server, mut pipes) = self.claim();
        if pipes.is_out_of_step {
            return Err(self.fail(Fault::Interrupted));
        }
        self.in_turn(server, &mut pipes, nodes, budget, findings).inspect_err(|_| pipes.is_out_of_step = true)
    }

    fn in_turn(
        &self,
        server: &Server,
        pipes: &mut Pipes,
        nodes: &[&str],
        budget: u64,
        findings: &mut Findings,
    ) -> Result<Vec<Answer>> {
        let (mut answers, mut latest, mut unanswered) = (Vec::new(), Findings::new(findings.keeps_text), 0);
        findings.clear();
        for (at, node) in nodes.iter().enumerate() {
            let attempt = |pipes: &mut Pipes| {
                if unanswered == 0 {
                    unanswered = request(pipes, &nodes[at..], budget);
                }
                let answer = read_answer(server, pipes, node, budget, &mut latest);
                // A new process has had no request.
                unanswered = if answer.is_ok() { unanswered - 1 } else { 0 };
                answer
            };
            let answered = self.retrying(server, pipes, attempt);
            answers.push(
                answered.map_err(|fault| self.fail(self.narrowed(fault, server, pipes, node, budget)))?,
            );
            findings.absorb(&mut latest)?;
        }
        Ok(answers)
    }

    /// The `fault` of a job, or else the one node that has caused it.
    fn narrowed(&self, fault: Fault, server: &Server, pipes: &mut Pipes, node: &str, budget: u64) -> Fault {
        let is_crash = matches!(fault, Fault::Ended { .. }) && self.program.retries > 0;
        match is_crash.then(|| self.culprit(server, pipes, node, budget)).flatten() {
            Some(culprit) => Fault::AlwaysFails { node: Named(culprit.into()), last: fault.into() },
            None => fault,
        }
    }

    /// The node at which a job crashes, if it is always the same. It is the first rest of the largest budget
    /// that works.
    fn culprit(&self, server: &Server, pipes: &mut Pipes, node: &str, budget: u64) -> Option<Box<str>> {
        let mut attempt = |node: &str, budget| {
            self.restart(server, pipes).ok()?;
            request(pipes, &[node], budget);
            Some(read_answer(server, pipes, node, budget, &mut Findings::default()).ok())
        };
        let (mut works, mut fails, mut next) = (0, budget, Box::from(node));
        while fails - works > 1 {
            let between = (2 * works + 1).min(works.midpoint(fails));
            match attempt(node, between)? {
                Some(answer) => (works, next) = (between, answer.rest.into_iter().next()?.1),
                None => fails = between,
            }
        }
        attempt(&next, 1)?.is_none().then_some(next)
    }
}

/// Asks for the jobs of the first `nodes`, and gives their number. It is at least 1.
fn request(pipes: &mut Pipes, nodes: &[&str], budget: u64) -> usize {
    let mut lines = nodes.iter().map(|node| format!("{budget}\t{node}\n")).peekable();
    let (mut text, mut count) = (String::new(), 0);
    while let Some(line) = lines.next_if(|line| count == 0 || text.len() + line.len() <= AHEAD_BYTES) {
        text += &line;
        count += 1;
    }
    // A failed write shows as a missing answer.
    _ = pipes.input.as_mut().map(|input| input.write_all(text.as_bytes()));
    count
}

fn read_answer(
    server: &Server,
    pipes: &mut Pipes,
    node: &str,
    budget: u64,
    findings: &mut Findings,
) -> Answered<Answer> {
    findings.clear();
    server.owes(Some(node).filter(|_| budget < SMALL));
    let (mut answer, mut bytes, mut held, mut number) = (Answer::default(), Vec::new(), 0, 0);
    let named = || Named(node.into());
    loop {
        bytes.clear();
        number += 1;
        _ = pipes.output.by_ref().take(MAX_ANSWER_BYTES + 1).read_until(b'\n', &mut bytes);
        if bytes.len() as u64 > MAX_ANSWER_BYTES {
            return Err(Fault::TooLong(named()));
        }
        let Some(line) = bytes.strip_suffix(b"\n") else {
            return Err(Fault::Ended { end: server.process().end_by(Instant::now() + GRACE), node: named() });
        };
        let line =
            str::from_utf8(line.strip_suffix(b"\r").unwrap_or(line)).map_err(|_| Fault::NotText(named()))?;
        let bad = |flaw| Fault::BadLine { node: named(), budget, number, line: Written(line.into()), flaw };
        match parse(line).map_err(bad)? {
            Line::Result(text) => findings.add_result(text).map_err(crate::Error::Io)?,
            Line::Count(name, more) => add_count(&mut findings.counts, name, more)?,
            Line::Rest(depth, _) if depth == 0 || answer.rest.last().is_some_and(|last| last.0 < depth) => {
                return Err(bad(Flaw::Depth));
            }
            Line::Rest(..) if held > MAX_PENDING => return Err(bad(Flaw::TooMany)),
            Line::Rest(depth, text) => {
                held += 1 + (text.len() / PENDING_BYTES) as u64;
                answer.rest.push((depth, text.into()));
            }
            Line::Done(visited) => {
                answer.visited = visited;
                server.owes(None);
                return answer.flaw(budget).map_or(Ok(answer), |flaw| Err(bad(flaw)));
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::Progress;
    use crate::oracle::Program;

    const WORDS: &str = include_str!("../../../tests/data/words-jobs.sh");

    /// The answers to jobs of 4 nodes, and their results and counts, from a `script` that gets so many at a time.
    fn found(script: &str, retries: u64, nodes: &[&str], at_a_time: usize) -> Result<String> {
        let program = Program::new(["sh", "-c", script, "sh", "5"])?.with_retries(retries);
        let run = |processes: &Processes| {
            processes.protocol()?;
            let (mut answers, mut results, mut counts) = (Vec::new(), Vec::new(), 0);
            for nodes in nodes.chunks(at_a_time) {
                let mut findings = Findings::new(true);
                answers.extend(
                    processes.jobs(nodes, 4, &mut findings)?.into_iter().map(|it| (it.visited, it.rest)),
                );
                findings.write_results(&mut results)?;
                counts += findings.results + findings.counts.values().sum::<u64>();
            }
            Ok(format!("{answers:?} {counts} {}", String::from_utf8_lossy(&results)))
        };
        program.serve(1, run, &Progress::default())
    }

    #[test]
    fn a_bundle_finds_what_its_jobs_find_one_by_one() {
        let nodes = ["abaa", "a", "babab", "baa", "b", "aaaa", "aba", "aaaab"];
        let plain = found(WORDS, 0, &nodes, 1).unwrap();
        assert!(plain.contains("abaaa\nabaab\nbabab\n"), "{plain}");
        assert_eq!(found(WORDS, 0, &nodes, 8).unwrap(), plain);

        // Each process crashes in its third job of this budget, after that job's results. A job has a retry of its own.
        let crash = "[ $budget = 4 ] && [ -n \"$node\" ] && seen=x$seen; [ \"$seen\" = xxx ] && exit 7";
        let frail = WORDS.replace("    printf 'done", &format!("{crash}\n    printf 'done"));
        assert_eq!(found(&frail, 1, &nodes, 8).unwrap(), plain);
        let error = found(&frail, 0, &nodes, 8).unwrap_err().to_string();
        assert!(error.contains("status 7"), "{error}");
    }

    /// A worker may get here before it hears that another has failed, and a checkpoint would keep what it commits.
    #[test]
    fn no_job_takes_the_answers_that_a_failed_bundle_has_left() {
        let huge =
            WORDS.replace("$1 $length;", "$1 $([ $1 = babab ] && echo 18446744073709551615 || echo 1);");
        let run = |processes: &Processes| {
            processes.protocol()?;
            let error = processes.jobs(&["aaaaa", "babab", "a"], 4, &mut Findings::default()).err().unwrap();
            assert!(error.to_string().contains("exceeds"), "{error}");
            assert!(processes.job("ab", 4, &mut Findings::default()).is_err());
            Err::<(), _>(error)
        };
        let served =
            Program::new(["sh", "-c", &huge, "sh", "5"]).unwrap().serve(1, run, &Progress::default());
        assert!(served.is_err());
    }

    /// The requests and the results are each more than a pipe holds.
    #[test]
    fn long_nodes_in_a_bundle_do_not_deadlock() {
        let long = "a".repeat(30_000);
        let nodes = [long.as_str(); 16];
        assert!(found(WORDS, 0, &nodes, 16).unwrap() == found(WORDS, 0, &nodes, 1).unwrap());
    }
}
