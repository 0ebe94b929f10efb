//! A temporary folder to run the binary in.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use rusqlite::types::Value as Cell;
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_plimpton");

pub fn project_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub struct Sandbox(tempfile::TempDir);

/// A finished command.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// Asserts the exit code, and that the words are somewhere in the output.
    #[track_caller]
    pub fn says(self, code: i32, words: &str) -> Self {
        let said = self.stdout.contains(words) || self.stderr.contains(words);
        assert!(self.code == Some(code) && said, "wanted exit {code} and {words:?}: {self:#?}");
        self
    }

    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        self.says(0, "").stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// One field of each JSON record, without quotes.
    #[track_caller]
    pub fn field(&self, name: &str) -> Vec<String> {
        let records: Vec<Value> = serde_json::from_str(&self.stdout).expect(&self.stderr);
        records.iter().map(|record| record[name].to_string().replace('"', "")).collect()
    }
}

impl Sandbox {
    /// An empty folder but for a copy of the project's `data`.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("data")).unwrap();
        for file in fs::read_dir(project_file("data")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), sandbox.path("data").join(file.file_name())).unwrap();
        }
        sandbox
    }

    /// With `triples.db` built by these arguments.
    pub fn built(arguments: &str) -> Self {
        let sandbox = Self::new();
        sandbox.run(&format!("build {arguments}")).ok();
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The names in the folder, but for `data`.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| name != "data");
        names.sort();
        names
    }

    /// Any program, to be run in the folder.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("PLIMPTON_DB");
        command
    }

    /// The binary, with arguments split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    #[cfg(unix)]
    pub fn set_mode(&self, name: &str, mode: u32) {
        let permissions = std::os::unix::fs::PermissionsExt::from_mode(mode);
        fs::set_permissions(self.path(name), permissions).unwrap();
    }

    /// Permissions do not bind root, so root runs a copy of the binary as nobody.
    #[cfg(unix)]
    pub fn run_without_privilege(&self, arguments: &str) -> Run {
        use std::os::unix::fs::MetadataExt;
        use std::os::unix::process::CommandExt;

        if self.path(".").metadata().unwrap().uid() != 0 {
            return self.run(arguments);
        }
        let copy = self.path("data/plimpton");
        if !copy.exists() {
            assert!(self.program("cp").arg(BINARY).arg(&copy).status().unwrap().success());
        }
        self.program(copy).uid(65_534).args(arguments.split(' ')).output().unwrap().into()
    }

    /// Runs with `input` on standard input.
    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).unwrap();
        file.rewind().unwrap();
        self.command(arguments).stdin(file).output().unwrap().into()
    }

    /// A SQL tool's connection to `triples.db`.
    pub fn connect(&self) -> Connection {
        Connection::open(self.path("triples.db")).unwrap()
    }

    /// Changes `triples.db` past its guards, leaving them in place.
    pub fn tamper(&self, sql: &str) {
        let connection = self.connect();
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false).unwrap();
        connection.execute_batch(sql).unwrap();
    }

    /// The rows of a statement, as the `sqlite3` shell lists them.
    pub fn sql(&self, sql: &str) -> Vec<String> {
        let connection = self.connect();
        let mut statement = connection.prepare(sql).expect(sql);
        let width = statement.column_count();
        let shown = |cell| match cell {
            Cell::Integer(number) => number.to_string(),
            Cell::Text(text) => text,
            Cell::Null => String::new(),
            other => panic!("{sql} gave the inexact value {other:?}"),
        };
        let line = |row: &rusqlite::Row| {
            Ok((0..width).map(|i| shown(row.get_unwrap(i))).collect::<Vec<_>>().join("|"))
        };
        statement.query_map([], line).unwrap().map(Result::unwrap).collect()
    }
}

/// The product of the first `count` odd primes.
pub fn odd_primorial(count: usize) -> plimpton::BigUint {
    (3u32..)
        .filter(|n| (2..*n).all(|d| n % d != 0))
        .take(count)
        .map(plimpton::BigUint::from)
        .product()
}

/// (2^127 − 1)·(2^521 − 1), which no timeout here is long enough to split.
pub fn hard_composite() -> plimpton::BigUint {
    [127, 521].map(|bits| (plimpton::BigUint::ONE << bits) - 1u32).into_iter().product()
}

/// The sides of the triple with this split, as arguments.
pub fn sides(t: impl Into<plimpton::BigUint>, l: impl Into<plimpton::BigUint>) -> String {
    let (t, l) = (t.into(), l.into());
    let m = &t + l;
    format!("{} {} {}", &m * &m - &t * &t, &m * &t * 2u32, &m * &m + &t * &t)
}
