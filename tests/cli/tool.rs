//! A SQL tool in a process of its own, since POSIX locks do not part two users in one process.
//! It is this test program, run again.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Duration;

use rusqlite::Connection;
use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::types::Value;

use crate::sandbox::Sandbox;

const VARIABLE: &str = "PLIMPTON_TEST_TOOL";

pub struct Tool {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Tool {
    /// A tool with `triples.db` open.
    pub fn open(sandbox: &Sandbox) -> Self {
        let mut command = sandbox.program(std::env::current_exe().unwrap());
        command.args(["--exact", "tool::a_tool_answers_each_line"]).env(VARIABLE, "1");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    /// Runs statements, and gives the last value that they select, or the error.
    pub fn attempt(&mut self, sql: &str) -> Result<String, String> {
        writeln!(self.process.stdin.as_ref().unwrap(), "{}", sql.replace('\n', " ")).unwrap();
        let mut lines = (&mut self.answers).lines().map(Result::unwrap);
        let answer = lines.find_map(|line| Some(line.split_once("answer: ")?.1.to_owned()));
        serde_json::from_str(&answer.unwrap()).unwrap()
    }

    #[track_caller]
    pub fn run(&mut self, sql: &str) -> String {
        self.attempt(sql).expect(sql)
    }

    /// Ends the tool as its user would, and not by the kill that dropping it is.
    pub fn close(mut self) {
        drop(self.process.stdin.take());
        self.process.wait().unwrap();
    }
}

impl Drop for Tool {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn last_value(connection: &Connection, sql: &str) -> rusqlite::Result<String> {
    let (mut statements, mut last) = (rusqlite::Batch::new(connection, sql), String::new());
    while let Some(mut statement) = statements.next()? {
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            last = match row.get(0)? {
                Value::Integer(number) => number.to_string(),
                Value::Text(text) => text,
                other => format!("{other:?}"),
            };
        }
    }
    Ok(last)
}

fn serve() {
    let connection = Connection::open("triples.db").unwrap();
    connection.busy_timeout(Duration::from_secs(60)).unwrap();
    // The test harness would hold back what `println!` writes.
    let mut output = io::stdout();
    for sql in io::stdin().lines() {
        let answer = last_value(&connection, &sql.unwrap()).map_err(|error| error.to_string());
        writeln!(output, "answer: {}", serde_json::to_string(&answer).unwrap()).unwrap();
    }
}

#[test]
fn a_tool_answers_each_line() {
    if std::env::var_os(VARIABLE).is_some() {
        return serve();
    }
    let sandbox = Sandbox::built("--to 50");
    let mut tool = Tool::open(&sandbox);
    assert_eq!(tool.run("SELECT 1; SELECT count(*) FROM triples"), "110");
    assert!(tool.attempt("DELETE FROM triples").unwrap_err().contains("read-only"));
}
