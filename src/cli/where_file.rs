//! `plimpton where --file`.
//!
//! One thread reads, this one asks the catalogue, the others work out n and the text, and one more
//! writes. Triples go between them in batches, with whatever has to be said in its place.

use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;

use super::answer::{Answerer, note_catalogue_fault, why_no_address};
use super::exit::{Exit, Failure, Outcome};
use super::input::Input;
use super::remedy::worded;
use super::terminal::{notice, say};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::choose::columns::Selection;
use crate::formats::read::choose::{Chooser, Finding};
use crate::formats::write::cell::Cell;
use crate::formats::write::columns::Numbered;
use crate::formats::write::sink::FLUSH_INTERVAL;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::triple::split_of_words;
use crate::parallel;
use crate::query::found::{Batch, Found};
use crate::query::request::Source;
use crate::wording::counted;

const BATCH_ROWS: usize = 4096;

/// Further triples beside a line's own are named this often, and then only counted.
const MOST_ASIDES: u64 = 20;

/// What the reading thread sends.
enum Read {
    /// Lines, and the sides on each.
    Sides(Vec<u64>, Vec<[u64; 3]>),
    Other(u64, Finding),
}

/// Rows with their lines, then a message, then perhaps a wait for more input.
struct Job {
    batch: Batch,
    rows_before: u64,
    lines: Vec<u64>,
    message: Option<String>,
    pauses: bool,
}

#[derive(Default)]
struct Tally {
    rows: u64,
    faults: u64,
    asides: u64,
}

pub fn place_all(input: Input, columns: Option<Selection>, answerer: &Answerer) -> Outcome {
    let (lookup, table) = (&answerer.lookup, answerer.table(vec![Cell::of(Field::K)]));
    let (name, (sender, reads)) = (input.name(), mpsc::sync_channel(8));
    // Each row that the catalogue must hold may be a fault of its own.
    let batch_rows = if lookup.stored.source == Source::Catalogue { 1 } else { BATCH_ROWS };
    // It is never joined: it may be waiting for input when the output is closed.
    thread::spawn(move || {
        let ended = read(&input, columns.as_ref(), batch_rows, &sender);
        sender.send(ended.map(|()| None))
    });

    let (mut tally, clock) = (Tally::default(), lookup.clock());
    let answered = answerer.write_table(&table, |sink| {
        let next = || loop {
            match clock.check().map(|()| reads.recv_timeout(FLUSH_INTERVAL))? {
                Ok(read) => return read,
                Err(RecvTimeoutError::Timeout) => {}
                Err(_) => return Err(ErrorKind::Io.because(format!("reading {name} failed"))),
            }
        };
        let reads = std::iter::from_fn(|| next().transpose());
        let jobs = reads.map(|read| tally.job(read?, answerer).map_err(Failure::from));
        let text = |job: Job| {
            let rows = Numbered::after(job.rows_before, job.batch);
            (table.batch(rows, &job.lines), job.message, job.pauses)
        };
        parallel::pipe(jobs, text, |(piece, message, pauses)| {
            sink.write(piece?)?;
            message.iter().for_each(say);
            if pauses {
                sink.flush()?;
            }
            Ok(())
        })
    })?;
    note_catalogue_fault(lookup);
    if tally.asides > MOST_ASIDES {
        notice(format_args!("in all, {} held a further triple", counted(tally.asides, "line")));
    }
    match (answered, tally.faults) {
        (0, 0) => say(format_args!("{name} holds no triples")),
        (_, 0) => {}
        (_, faults) => say(format_args!(
            "{} answered, {} not",
            counted(answered, "triple"),
            counted(faults, "line")
        )),
    }
    Ok(Exit::answered_if(tally.faults == 0 && answered > 0))
}

fn read(
    input: &Input,
    columns: Option<&Selection>,
    batch_rows: usize,
    sender: &SyncSender<Result<Option<Read>>>,
) -> Result<()> {
    let send = |read| sender.send(Ok(Some(read))).map_err(|_| Error::cancelled());
    let (mut lines, mut batch) = (Vec::new(), Vec::new());
    let mut report = |line, finding| {
        let sides = match &finding {
            Finding::Sides(sides) => Some(*sides),
            Finding::Triple(triple) => triple
                .z()
                .to_word()
                .and_then(|z| Some([triple.x().to_word()?, triple.y().to_word()?, z])),
            _ => None,
        };
        batch.extend(sides);
        lines.extend(sides.map(|_| line));
        if batch.len() >= if sides.is_some() { batch_rows } else { 1 } {
            send(Read::Sides(std::mem::take(&mut lines), std::mem::take(&mut batch)))?;
        }
        if sides.is_none() { send(Read::Other(line, finding)) } else { Ok(()) }
    };
    let ended = input.read(Chooser::new(columns, &mut report), Chooser::finish);
    report(0, Finding::Pause).and(ended)
}

impl Tally {
    fn job(&mut self, read: Read, answerer: &Answerer) -> Result<Job> {
        let mut job = Job {
            batch: Batch::EMPTY,
            rows_before: self.rows,
            lines: Vec::new(),
            message: None,
            pauses: false,
        };
        let (line, placed) = match read {
            Read::Sides(lines, sides) => {
                let splits = sides.into_iter().filter_map(split_of_words);
                let mut rows: Vec<_> =
                    splits.map(|[t, l, k]| Found { t, l, k, minor: 0, stored: false }).collect();
                let placed = (
                    lines[0],
                    answerer.lookup.stored.confirm(&mut rows).map(|()| Batch::Words(rows)),
                );
                job.lines = lines;
                placed
            }
            Read::Other(line, Finding::Triple(triple)) => {
                let record = answerer.locate(&triple);
                job.lines = vec![line];
                job.message = record
                    .as_ref()
                    .ok()
                    .and_then(why_no_address)
                    .map(|why| format!("note: line {line}: {why}"));
                (line, record.map(|record| Batch::Big(Box::new(record.row()))))
            }
            Read::Other(line, Finding::Fault(fault)) => (line, Err(fault)),
            Read::Other(_, Finding::Pause) => return Ok(Job { pauses: true, ..job }),
            Read::Other(line, other) => {
                return Ok(Job { message: self.remark(line, other), ..job });
            }
        };
        match placed {
            Ok(batch) => {
                self.rows += batch.len() as u64;
                Ok(Job { batch, ..job })
            }
            Err(error) if matches!(error.kind(), ErrorKind::Busy | ErrorKind::Io) => Err(error),
            Err(fault) => {
                self.faults += 1;
                Ok(Job { message: Some(format!("line {line}: {}", worded(&fault))), ..job })
            }
        }
    }

    fn remark(&mut self, line: u64, finding: Finding) -> Option<String> {
        self.asides += u64::from(matches!(finding, Finding::Aside(_)));
        Some(match finding {
            Finding::Skipped(what) => format!("note: line {line} was skipped as a {what}"),
            Finding::Aside(triple) if self.asides <= MOST_ASIDES => format!(
                "note: line {line} also holds {triple}, which was passed over; \
                 give it a line of its own, or choose with --columns"
            ),
            Finding::Chosen(columns) => format!(
                "note: from line {line} on, the sides are {columns}, which fit the equation; \
                 --columns chooses others"
            ),
            Finding::InComments => {
                format!(
                    "note: every triple is behind a comment mark, so comments are read, from line {line} on"
                )
            }
            _ => return None,
        })
    }
}
