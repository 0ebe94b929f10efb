//! The program that shows a long answer a screen at a time.
//!
//! The `pager` crate forks before the answer's length is known, and loses the answer if the program
//! is missing.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Child, Command, Stdio};

const DEFAULT: &str = "less -FRX";

/// More than a pipe holds. A pager that has taken this much is reading, and so has started well.
const MOST_KEPT: usize = 2 << 20;

/// Which pager to run.
pub enum Choice {
    /// The command in `$PAGER`.
    Named(String),
    Default,
}

impl Choice {
    /// `None` if the user wants no pager.
    pub fn from_environment() -> Option<Self> {
        match env::var("PAGER") {
            Ok(command) if matches!(command.trim(), "" | "cat") => None,
            Ok(command) => Some(Self::Named(command)),
            Err(_) if env::var("TERM").is_ok_and(|name| name == "dumb") => None,
            Err(_) => Some(Self::Default),
        }
    }

    /// A shell stands between us and the pager only if it must, since Ctrl-C may end the shell alone.
    fn command(&self) -> Command {
        let line = match self {
            Self::Named(line) => line,
            Self::Default => DEFAULT,
        };
        let needs_shell = cfg!(unix) && line.contains(|c| "|&;<>()$`\\\"'*?[#~=\n".contains(c));
        let words = match needs_shell {
            true => vec!["sh", "-c", line],
            false => line.split_whitespace().collect(),
        };
        let mut command = Command::new(words[0]);
        command.args(&words[1..]);
        command.env("LESS", options_of_less());
        command
    }
}

/// The user's own options for `less`, and then `-R`, without which bold type shows as escape codes.
fn options_of_less() -> OsString {
    // As git does, leave the answer on the screen. The usual prompt is a lone colon, which tells a
    // newcomer nothing.
    let mut options = env::var_os("LESS").unwrap_or_else(|| "FXPsSpace for more, q to quit".into());
    // The last option wins. A dollar ends any option that takes text, as the prompt does.
    options.push("$ -R");
    options
}

/// How a pager ended.
pub enum Ending {
    Quit,
    /// It could not do its work, and this is all that it was given.
    Failed(Vec<u8>),
}

pub struct Pager {
    process: Child,
    /// All that it has been given, until that passes [`MOST_KEPT`].
    given: Option<Vec<u8>>,
}

impl Pager {
    pub fn start(choice: &Choice) -> io::Result<Self> {
        let process = choice.command().stdin(Stdio::piped()).spawn()?;
        Ok(Self { process, given: Some(Vec::new()) })
    }

    /// Waits while the reader is further up, and fails if the pager has ended.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.given.take_if(|given| given.len() > MOST_KEPT);
        if let Some(given) = &mut self.given {
            given.extend_from_slice(bytes);
        }
        self.process.stdin.as_ref().ok_or(io::ErrorKind::BrokenPipe)?.write_all(bytes)
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.process.try_wait(), Ok(None))
    }

    /// Ends its input, and waits for the reader to leave it.
    pub fn wait(mut self) -> Ending {
        let code = self.process.wait().ok().and_then(|status| status.code());
        match (code, self.given) {
            // A shell reports the end of its command by a signal as 128 or more.
            (Some(1..128), Some(given)) => Ending::Failed(given),
            _ => Ending::Quit,
        }
    }
}
