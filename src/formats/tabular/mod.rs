//! Tables with a row for each edge or for each node: one reader, which understands columns.
//!
//! From the file's head come its dialect (`split`, `rows`) and the pairs of columns that may hold the tree
//! (`survey`, by the words in `names` or by content). For each pair, one pass gathers the edges (`gather`).
//! Then the first rows are judged (`leading`) and the root is found (`root`). A reading stands only on
//! `evidence`, and pairs that give different trees are refused together.
//!
//! Two layouts have no pair of columns: left and right children (`binary`), and one `column` of degrees or
//! depths.

mod binary;
mod column;
mod evidence;
mod gather;
mod leading;
mod names;
mod root;
mod rows;
mod shape;
mod split;
mod survey;

use evidence::Evidence;
use gather::Pass;
use leading::{LeadingRows, mentions};
use rows::{Dialect, Row};
pub(super) use survey::MAX_UNNAMED;
use survey::{Header, Plan, Survey};

use super::file::TreeFile;
use super::format::Format;
use super::options::Options;
use super::source::Source;
use super::words::{shown, whole};
use crate::Cure;
use crate::formats::fault::{Fault, Result};

/// A file, seen as a table.
pub(super) struct Table(Vec<(Dialect, Survey)>);

impl Table {
    pub fn new(head: &[u8]) -> Result<Self> {
        let survey = |dialect| Survey::new(head, &dialect).map(|survey| (dialect, survey));
        Dialect::guess(head).into_iter().map(survey).collect::<Result<_>>().map(Self)
    }

    fn survey(&self) -> &Survey {
        &self.0[0].1
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.survey().width
    }

    pub fn is_rectangular(&self) -> bool {
        self.survey().rows.iter().all(|row| row.width() == self.width())
    }

    /// The number of rows in the head.
    pub fn height(&self) -> usize {
        self.survey().rows.len()
    }

    pub fn is_vector(&self) -> bool {
        self.survey().is_vector()
    }

    pub fn has_known_header(&self) -> bool {
        self.survey().by_header().is_some()
    }

    /// By the columns that the user or the header names, of any layout. None if neither does.
    pub fn read_by_names(&self, source: &mut Source, options: &Options) -> Result<Option<TreeFile>> {
        if options.columns.is_some() || self.has_known_header() {
            return self.read(source, options).map(Some);
        }
        self.read_binary(source, options)?
            .map_or_else(|| self.read_column(source, options), |file| Ok(Some(file)))
    }

    /// None unless the header names left and right children.
    pub fn read_binary(&self, source: &mut Source, options: &Options) -> Result<Option<TreeFile>> {
        binary::read(source, &self.0[0].0, self.survey(), options)
    }

    /// None unless the header names a column of degrees or depths.
    pub fn read_column(&self, source: &mut Source, options: &Options) -> Result<Option<TreeFile>> {
        column::read(source, &self.0[0].0, self.survey(), options)
    }

    /// By the first dialect that gives a tree, or else with the fault of the likeliest.
    pub fn read(&self, source: &mut Source, options: &Options) -> Result<TreeFile> {
        let mut fault = None;
        // A dialect that understands the header is not given up for one that does not.
        let is_headed = self.has_known_header();
        for (dialect, survey) in
            self.0.iter().filter(|(_, survey)| !is_headed || survey.by_header().is_some())
        {
            match (Attempt { source, options, dialect, survey }).read() {
                Err(error @ Fault::Input { .. }) if error.cure().is_none() => fault = fault.or(Some(error)),
                Err(error) => return Err(fault.filter(|_| error.cure().is_some()).unwrap_or(error)),
                Ok(file) => return Ok(file),
            }
        }
        Err(fault.expect("there is a dialect"))
    }
}

/// The tree in one pair of columns. Even without evidence, it casts doubt on another pair's.
struct Candidate {
    file: TreeFile,
    evidence: Result<()>,
}

struct Attempt<'a, 'b> {
    source: &'a mut Source<'b>,
    options: &'a Options,
    dialect: &'a Dialect,
    survey: &'a Survey,
}

impl Attempt<'_, '_> {
    fn read(mut self) -> Result<TreeFile> {
        let is_named = self.options.format.is_some();
        if let Some(columns) = &self.options.columns {
            return self.follow(&self.survey.by_request(columns)?, &mut false);
        }
        let Some(plan) = self.survey.by_header().filter(|_| !self.dialect.is_bracketed) else {
            return self.follow(&self.survey.by_content(is_named)?, &mut false);
        };
        let mut is_mentioned = false;
        let headed = self.follow(&plan, &mut is_mentioned);
        if !is_mentioned {
            return headed;
        }
        // The header's words are nodes too, so it may be no header.
        let header = &plan.header.as_ref().expect("the plan has one").row;
        let whole = self.survey.by_content(is_named).and_then(|plan| self.follow(&plan, &mut false));
        match (headed, whole) {
            (Ok(headed), Ok(whole)) if !headed.agrees_with(&whole) => {
                let words = || header.fields().map(names::Name::new);
                let is_above_root = whole.root != headed.root;
                if is_named || is_above_root || !words().all(|name| name.is_familiar()) {
                    return Ok(whole);
                }
                let cause =
                    format!("{} may be a header or an edge, and the trees differ", shown(&header.text));
                Err(Fault::ambiguous(cause, Cure::Columns).on_line(header.line))
            }
            (Err(_), Ok(whole)) => Ok(whole),
            (headed, _) => headed,
        }
    }

    /// The one tree that the plan's pairs give. `is_mentioned` is set if a word of the header is a node.
    fn follow(&mut self, plan: &Plan, is_mentioned: &mut bool) -> Result<TreeFile> {
        let (mut found, mut fault) = (None::<Candidate>, None);
        for &pair in &plan.pairs {
            let pass =
                Pass { dialect: self.dialect, survey: self.survey, header: plan.header.as_ref(), pair };
            match (self.read_pair(&pass, is_mentioned), &found) {
                // Below a star's root, any column of different values would do. Only one has the root's row.
                (Ok(new), Some(old)) if plan.header.is_some() && new.file.format != old.file.format => {
                    found = if new.file.format == Format::Parents { Some(new) } else { found };
                }
                (Ok(new), Some(old)) if !new.file.agrees_with(&old.file) => {
                    let cause =
                        format!("it is a valid tree as {} and as {}", old.file.brief(), new.file.brief());
                    return Err(Fault::ambiguous(cause, Cure::Columns));
                }
                (Ok(_), Some(old)) if old.evidence.is_ok() => {}
                (Ok(new), _) => found = Some(new),
                (Err(error @ Fault::Input { .. }), _) if error.cure() != Some(Cure::Format) => {
                    fault = fault.or(Some(error))
                }
                (Err(error), _) if !pair.needs_marked_root => return Err(error),
                (Err(error), _) => fault = fault.or(Some(error)),
            }
        }
        let Candidate { file, evidence } = found.ok_or_else(|| fault.expect("a plan has a pair"))?;
        evidence.map(|()| file)
    }

    fn read_pair(&mut self, pass: &Pass, is_mentioned: &mut bool) -> Result<Candidate> {
        let words = pass.header.map(|header| pass.pair.columns.map(|column| header.name(column)));
        let others = self
            .survey
            .rows
            .iter()
            .filter(|row| pass.header.is_some_and(|header| header.row.text != row.text));
        let in_head =
            |word: &&[u8]| !word.is_empty() && others.clone().any(|row| pass.labels(row).contains(word));
        *is_mentioned |= words.iter().flatten().any(in_head);
        let table = pass.gather(self.source.text()?)?;
        *is_mentioned |= words.iter().flatten().any(|word| mentions(&table, word));
        if pass.header.is_some() && table.graph.edges().is_empty() && table.root_row.is_none() {
            return Err(Fault::input("there is a header, but no row below it"));
        }
        let (mut reading, unknown) = LeadingRows { pass, options: self.options }.finish(table)?;
        if pass.pair.needs_marked_root && !reading.is_marked {
            return Err(Fault::input("no row marks the root as having no parent"));
        }
        let is_bare = pass.header.is_none()
            && pass.pair.columns[0] == 0
            && self.options.format.is_none()
            && self.options.columns.is_none();
        if let Some(line) =
            reading.own_parent.filter(|&line| is_bare && is_numbered_list(&self.survey.rows, line))
        {
            return Err(Fault::at_line(line, "a node is its own parent"));
        }
        let header = pass.header.cloned().or(unknown.map(|row| Header { row, shift: 0 }));
        let evidence = Evidence { pass, header: header.as_ref(), reading: &reading };
        let is_told = self.options.format.is_some() || self.options.columns.is_some();
        let verdict = if is_told { Ok(()) } else { evidence.check() };
        let columns = [1, 0].map(|side| evidence.name(reading.columns[side]));
        let others = match &Vec::from_iter(evidence.others().take(9).map(|column| evidence.name(column)))[..]
        {
            [] => None,
            [other] => Some(format!("column {other}")),
            [others @ .., last] if others.len() < 8 => {
                Some(format!("columns {} and {last}", others.join(", ")))
            }
            [others @ .., _] => Some(format!("columns {} and others", others.join(", "))),
        };
        let is_guess = !is_told && !evidence.is_named();
        if is_guess && (others.is_some() || header.is_some()) {
            let [child, parent] = &columns;
            let guess = format!(
                "no header says that column {child} has the children and column {parent} the parents"
            );
            reading.file.guess(guess, Cure::Columns);
        }
        if is_guess && reading.has_doubtful_zero {
            reading.file.guess(
                "0 is taken for a node, as in edges; in parents it marks the root".into(),
                Cure::Format,
            );
        }
        let mut file = reading.file;
        file.columns = Some(columns);
        others.into_iter().for_each(|others| file.pass_over(others));
        Ok(Candidate { file, evidence: verdict })
    }
}

/// Whether the rows are numbered, and `line` is not the first. Too many lists of degrees beside their running
/// numbers have one row with the same number twice.
fn is_numbered_list(rows: &[Row], line: u64) -> bool {
    let numbers: Vec<_> = rows.iter().filter_map(|row| Some((whole(row.field(0))?, row.line))).collect();
    numbers.first().is_some_and(|first| first.1 != line)
        && numbers.windows(2).all(|pair| pair[0].0.checked_add(1) == Some(pair[1].0))
}
