//! `plimpton sql`.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::{Batch, Connection, ErrorCode, InterruptHandle, OpenFlags, Statement};

use super::database::Database;
use super::destination::Destination;
use super::exit::{Exit, Failure, Outcome};
use super::info::how_to_add_triangles;
use super::options::Timeout;
use super::signals::{exit_on_ctrl_c, is_signalled};
use super::terminal::notice;
use crate::clock::Clock;
use crate::condition::functions::{FUNCTIONS, FUNCTIONS_OF_TWO};
use crate::error::{Error, ErrorKind};
use crate::formats::read::decode::text::Text;
use crate::formats::write::piece::Piece;
use crate::formats::write::sink::{FLUSH_INTERVAL, Sink};
use crate::formats::write::syntax::Syntax;
use crate::limits;
use crate::query::request::Source;
use crate::sql::boundary;
use crate::sql::floats::Program;
use crate::sql::hints::with_hint;
use crate::sql::settings::Settings;
use crate::sql::table::Table;
use crate::store::catalogue::Catalogue;
use crate::store::connection::{explain, message};
use crate::store::coverage::Coverage;
use crate::store::math_functions;
use crate::wording::{bytes, grouped, listed};

fn tables_and_functions() -> String {
    let columns = listed(Table::Triples.columns().iter().map(|(name, _)| name));
    let of_two = FUNCTIONS_OF_TWO.iter().map(|function| function.name);
    let functions = listed(of_two.chain(FUNCTIONS.iter().map(|function| function.name)));
    format!(
        "The tables all_triples and all_multiples hold every triple, and need no catalogue. Their \
         columns are {columns} and, in all_multiples, k. Either takes a condition of `plimpton find` \
         as its argument. A catalogue has the view triangles, with a, b, c, perimeter and area.\n\n\
         The functions are triple_address, triple_ordinal, triple_angle, triple_path and \
         triple_depth of three sides, triple_count('condition'), {functions} and SQLite's own. \
         generate_series(1, 10) is a table of the integers from 1 to 10. SQLite's arithmetic \
         rounds past 2^63; a condition, exact('?1 % 84', area) and exact_sum(area) never do."
    )
}

const EXAMPLES: &str = "\
Examples:
  plimpton sql \"SELECT x, y, z FROM all_triples WHERE z = 65\"
  plimpton sql \"SELECT x, y, z FROM all_triples WHERE is_prime(x) AND is_prime(z) LIMIT 5\"
  plimpton sql \"SELECT k, x, y, z FROM all_multiples WHERE area = perimeter AND z < 99\" --format csv
  plimpton sql \"SELECT x, y, z FROM all_triples('abs(x - y) = 1') ORDER BY z LIMIT 9\" -o twins.md
  plimpton sql \"SELECT triple_address(4961, 6480, 8161)\"";

/// Rows are written once they make this many bytes, or values.
const PIECE_SIZE: usize = 1 << 16;

/// Run SQL over every triple, and over the catalogue if there is one
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", tables_and_functions()))]
pub struct Arguments {
    /// The statements, or - to read them from standard input
    #[arg(allow_hyphen_values = true)]
    query: String,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    timeout: Timeout,
}

/// What SQLite has asked leave for, while it prepared a statement.
#[derive(Default)]
struct Touched {
    stored_rows: AtomicBool,
    temporary: AtomicBool,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let format = self.destination.format()?;
        exit_on_ctrl_c(Exit::Interrupted as i32);
        let text = if self.query == "-" { standard_input()? } else { self.query };
        let catalogue = database.open(Source::Auto)?;
        let path = catalogue.as_ref().map(|catalogue| catalogue.path());
        // A plan that was interrupted fails with a plain error.
        let failed = |error| match is_signalled() {
            true => Error::cancelled(),
            false => failure(&error, database, catalogue.as_ref()),
        };
        let mut connection = match &catalogue {
            Some(catalogue) => catalogue.connect_read_only()?,
            None => empty_database().map_err(failed)?,
        };
        let settings = Settings { timeout: self.timeout.timeout, timeout_name: "--timeout" };
        let mut judge = boundary::add_to(&connection, settings)?;
        let touched = watch(&mut connection).map_err(failed)?;
        let _until_the_end = interrupt_on_ctrl_c(connection.get_interrupt_handle());

        let (clock, screen_width) = (self.timeout.clock(), self.destination.screen_width());
        self.destination.write(database, "", |output| {
            let mut statements = Batch::new(&connection, &text);
            let (mut rows, mut tables, mut is_noted) = (None, 0, false);
            while let Some(mut statement) = statements.next().map_err(failed)? {
                if !statement.readonly() && !touched.temporary.load(Relaxed) {
                    return Err(read_only().into());
                }
                tables += usize::from(statement.column_count() > 0);
                if tables > 1 && format.is_one_table {
                    let cause = "that format holds one table; run each SELECT by itself";
                    return Err(ErrorKind::Invalid.because(cause).into());
                }
                // The notice and the rows come from one state of the file.
                let noted = path.filter(|_| touched.stored_rows.load(Relaxed) && !is_noted);
                let reading = (noted.is_some() && connection.is_autocommit())
                    .then(|| connection.unchecked_transaction());
                if let Some(path) = noted {
                    notice(where_it_ends(&Coverage::read(&connection, path)?.0));
                    is_noted = true;
                }
                let program = Program::of(&connection, &statement);
                let names = Vec::from_iter(statement.column_names());
                let syntax = self.destination.headed(Syntax::of_sql(format, &names));
                let stop = (&connection.get_interrupt_handle(), &clock);
                let printed = print(&mut statement, &syntax, output, screen_width, stop, failed);
                // Rows that were shown before a failure may be wrong too.
                judge.notice(&program).iter().for_each(notice);
                *rows.get_or_insert(0) += printed?;
                reading.map(|reading| reading?.commit()).transpose().map_err(failed)?;
                touched.temporary.store(false, Relaxed);
            }
            let cause = match rows {
                Some(rows) if tables > 0 || !format.is_parquet() => return Ok(rows),
                Some(_) => "no statement gives a table to write; end with a SELECT",
                None => "there is no statement; try \"SELECT * FROM all_triples LIMIT 5\"",
            };
            Err(ErrorKind::Invalid.because(cause).into())
        })?;
        Ok(Exit::Answered)
    }
}

/// Starts a thread that does so until the sender is dropped. It says it again and again, as SQLite
/// forgets an interrupt that comes between two statements.
fn interrupt_on_ctrl_c(handle: InterruptHandle) -> mpsc::Sender<()> {
    const LOOK_EVERY: Duration = Duration::from_millis(20);
    let (running, ended) = mpsc::channel();
    thread::spawn(move || {
        while ended.recv_timeout(LOOK_EVERY) == Err(mpsc::RecvTimeoutError::Timeout) {
            if is_signalled() {
                handle.interrupt();
            }
        }
    });
    running
}

fn standard_input() -> Outcome<String> {
    let mut text = Vec::new();
    let read = Text::new(io::stdin()).take(limits::SQL_BYTES + 1).read_to_end(&mut text);
    if read.map_err(|error| Error::io("read", Path::new("standard input"), &error))? as u64
        > limits::SQL_BYTES
    {
        let cause = format!("the SQL is past the limit of {}; split it", bytes(limits::SQL_BYTES));
        return Err(ErrorKind::Limit.because(cause).into());
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// As with a catalogue, a file attached to this one is read-only too.
fn empty_database() -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_in_memory_with_flags(flags)?;
    math_functions::add_to(&connection)?;
    Ok(connection)
}

fn watch(connection: &mut Connection) -> rusqlite::Result<Arc<Touched>> {
    let touched = Arc::new(Touched::default());
    let noted = Arc::clone(&touched);
    connection.authorizer(Some(move |context: AuthContext| {
        match (context.action, context.database_name) {
            (AuthAction::Read { table_name, .. }, None | Some("main")) => {
                noted.stored_rows.fetch_or(table_name.eq_ignore_ascii_case("triples"), Relaxed);
            }
            // Reading a temporary table gives no leave to write, as VACUUM INTO would.
            (AuthAction::Read { .. }, _) => {}
            (_, Some("temp")) => noted.temporary.store(true, Relaxed),
            _ => {}
        }
        Authorization::Allow
    }))?;
    Ok(touched)
}

fn where_it_ends(coverage: &Coverage) -> String {
    let (from, to) = (grouped(coverage.major_from), grouped(coverage.major_to));
    let whole =
        coverage.complete_z.map(|z| format!(", and is complete only to z = {}", grouped(z)));
    let whole = whole.unwrap_or_default();
    format!(
        "the stored table triples holds N = {from} to {to}{whole}; all_triples has every triple"
    )
}

/// Prints a statement's rows as they come, and counts them. A second thread shows those that a
/// silence would hold back, and stops the statement once nobody reads them.
fn print(
    statement: &mut Statement,
    syntax: &Syntax,
    output: &mut (dyn Write + Send),
    screen_width: Option<usize>,
    (handle, clock): (&InterruptHandle, &Clock),
    failed: impl Fn(rusqlite::Error) -> Error,
) -> Outcome<u64> {
    let width = statement.column_count();
    let shared = Mutex::new((Piece::default(), Sink::new(output, syntax, screen_width)));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let (running, ended) = mpsc::channel::<()>();
    let outcome = thread::scope(|scope| {
        let ticker = scope.spawn(move || -> Outcome<()> {
            while ended.recv_timeout(FLUSH_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                let (piece, sink) = &mut *lock();
                let shown = sink.write(std::mem::take(piece)).and_then(|()| sink.flush());
                let shown = shown.map_err(Failure::from).and_then(|()| Ok(clock.check()?));
                shown.inspect_err(|_| handle.interrupt())?;
            }
            Ok(clock.check()?)
        });
        let mut list = || -> Outcome<()> {
            let mut rows = statement.query([]).map_err(&failed)?;
            while let Some(row) = rows.next().map_err(&failed)? {
                let (piece, sink) = &mut *lock();
                syntax.put_row(
                    piece,
                    (0..width).filter_map(|at| row.get_ref(at).ok().map(Into::into)),
                );
                if piece.size() > PIECE_SIZE {
                    sink.write(std::mem::take(piece))?;
                }
            }
            Ok(())
        };
        let listed = list();
        drop(running);
        ticker.join().unwrap_or(Ok(())).and(listed)
    });
    let (piece, mut sink) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if width == 0 {
        return outcome.map(|()| 0);
    }
    let written = sink.write(piece).map_err(Failure::from);
    sink.finish(outcome.and(written))
}

fn read_only() -> Error {
    ErrorKind::Refused.because(
        "no statement may write to a file; use a TEMP table or view, save the rows with -o, \
         or load the extension into a SQL tool of your own",
    )
}

/// SQLite's error, with a remedy where we know one.
fn failure(error: &rusqlite::Error, database: &Database, catalogue: Option<&Catalogue>) -> Error {
    let message = message(error);
    if message.eq_ignore_ascii_case("no such table: triangles")
        && let Some(remedy) =
            catalogue.and_then(|catalogue| how_to_add_triangles(catalogue, database))
    {
        return ErrorKind::Invalid.because(format!("{message}; {remedy}"));
    }
    match error.sqlite_error_code() {
        Some(ErrorCode::ReadOnly) => read_only(),
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseCorrupt) => {
            explain(error, database.path())
        }
        _ if matches!(error, rusqlite::Error::InvalidParameterCount(..)) => {
            ErrorKind::Invalid.because("the statement has parameters; write their values into it")
        }
        _ if catalogue.is_some() || !message.starts_with("no such table") => {
            ErrorKind::Invalid.because(with_hint(message))
        }
        _ if database.path().exists() => ErrorKind::Invalid
            .because(format!("{message}; the catalogue could not be used, as the note above says")),
        _ => ErrorKind::Invalid.because(format!(
            "{message}; with no catalogue, the tables are all_triples and all_multiples"
        )),
    }
}
