//! An answer's way to a terminal, which the progress bar, the messages and the pager all share.
//!
//! An answer is shown as it comes, so that slow rows appear. Once it outgrows the screen, a pager
//! gets it from its start. The pager then has the terminal to itself: no bar is drawn, and messages
//! wait until it ends.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use console::Term;
use indicatif::ProgressBar;
use textwrap::core::display_width;

use super::pager::{Choice, Ending, Pager};
use super::signals::{catch_signals, is_signalled};
use crate::formats::write::wrap::wrapped;

const PAGER_FAILED: &str =
    "note: the command in $PAGER failed, so no pager was used; correct it, or set PAGER=cat\n";

/// The one bar on standard error, while it is drawn.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// This is apart from [`SCREEN`], which stays locked while a write waits for the pager.
static IS_PAGING: AtomicBool = AtomicBool::new(false);

static SCREEN: LazyLock<Mutex<Screen>> = LazyLock::new(|| {
    let state = match Choice::from_environment() {
        Some(choice) => State::Short { choice, shown: Vec::new() },
        None => State::Unpaged,
    };
    Mutex::new(Screen { state, messages: String::new() })
});

/// In characters.
#[derive(Clone, Copy)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

impl Size {
    /// `None` for a pipe or a file. A terminal that does not tell its size is taken as 80 by 24.
    pub fn of(stream: &Term) -> Option<Self> {
        let (height, width) = stream.size_checked().unwrap_or((24, 80));
        stream.is_term().then_some(Self { width: width.into(), height: height.into() })
    }

    /// Whether the text leaves a line for the prompt.
    fn holds(self, text: &[u8]) -> bool {
        let rows = |line| display_width(line).div_ceil(self.width).max(1);
        String::from_utf8_lossy(text).lines().map(rows).sum::<usize>() < self.height
    }
}

enum State {
    /// The answer so far fits the screen.
    Short {
        choice: Choice,
        shown: Vec<u8>,
    },
    Paged(Pager),
    /// The reader has left the pager, and wants no more.
    Quit,
    Unpaged,
}

pub struct Screen {
    state: State,
    /// What to say after a pager: the messages that it held up, and those that it pushed out of sight.
    messages: String,
}

pub fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The place of the progress bar, unless a pager has the terminal.
pub fn bar() -> Option<MutexGuard<'static, Option<ProgressBar>>> {
    let bar = BAR.lock().ok()?;
    if IS_PAGING.load(Relaxed) { None } else { Some(bar) }
}

/// Wipes the bar. The next report of progress draws it again.
pub fn wipe_bar() {
    if let Some(bar) = BAR.lock().ok().and_then(|mut drawn| drawn.take()) {
        bar.finish_and_clear();
    }
}

/// Looks whether the reader has left the pager. It never waits: a write that is under way will find
/// out for itself.
pub fn poll_for_quit() -> bool {
    if !IS_PAGING.load(Relaxed) {
        return false;
    }
    let Ok(mut screen) = SCREEN.try_lock() else { return false };
    if let State::Paged(pager) = &mut screen.state
        && pager.has_ended()
    {
        // If the terminal has failed, the next write reports it.
        let _ = screen.wait_for_pager();
    }
    screen.was_quit()
}

impl Screen {
    /// Shows more of the answer. Once the pager is quit, this fails as a closed pipe does.
    pub fn show(&mut self, bytes: &[u8], size: Size) -> io::Result<()> {
        match &mut self.state {
            State::Short { choice, shown } => {
                shown.extend_from_slice(bytes);
                if size.holds(shown) {
                    return show_directly(bytes);
                }
                IS_PAGING.store(true, Relaxed);
                wipe_bar();
                let Ok(pager) = Pager::start(choice) else {
                    self.messages.clear();
                    if matches!(choice, Choice::Named(_)) {
                        self.messages += PAGER_FAILED;
                    }
                    self.do_without_pager();
                    return show_directly(bytes);
                };
                // Ctrl-C must not hand the terminal back to the shell while the pager still has it.
                catch_signals();
                let answer = std::mem::take(shown);
                self.state = State::Paged(pager);
                self.show(&answer, size)
            }
            State::Paged(pager) => {
                if pager.write(bytes).is_err() {
                    self.wait_for_pager()?;
                }
                if self.was_quit() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
            }
            State::Quit => Err(io::ErrorKind::BrokenPipe.into()),
            State::Unpaged => show_directly(bytes),
        }
    }

    /// Shows whole lines on standard error, now or after the pager.
    pub fn say(&mut self, lines: &str) {
        if matches!(self.state, State::Short { .. } | State::Paged(_)) {
            self.messages += lines;
        }
        if !matches!(self.state, State::Paged(_)) {
            say_directly(lines);
        }
    }

    /// Starts no pager from now on.
    pub fn do_without_pager(&mut self) {
        self.state = State::Unpaged;
        IS_PAGING.store(false, Relaxed);
    }

    pub fn was_quit(&self) -> bool {
        matches!(self.state, State::Quit)
    }

    /// Waits for the reader to leave the pager, if there is one, and says what is left to say.
    pub fn close(&mut self) -> io::Result<()> {
        wipe_bar();
        let shown = self.wait_for_pager();
        if !matches!(self.state, State::Short { .. }) {
            say_directly(&std::mem::take(&mut self.messages));
        }
        shown
    }

    fn wait_for_pager(&mut self) -> io::Result<()> {
        let pager = match std::mem::replace(&mut self.state, State::Quit) {
            State::Paged(pager) => pager,
            other => {
                self.state = other;
                return Ok(());
            }
        };
        match pager.wait() {
            Ending::Failed(answer) if !is_signalled() => {
                self.do_without_pager();
                self.messages += PAGER_FAILED;
                show_directly(&answer)
            }
            _ => {
                say_directly(&std::mem::take(&mut self.messages));
                Ok(())
            }
        }
    }
}

fn show_directly(bytes: &[u8]) -> io::Result<()> {
    wipe_bar();
    io::stdout().write_all(bytes)
}

/// Unlike `eprint!`, it does not panic if standard error is closed.
fn say_directly(lines: &str) {
    wipe_bar();
    let lines = match Size::of(&Term::stderr()) {
        Some(size) => &wrapped(lines, size.width),
        None => lines,
    };
    let _ = io::stderr().write_all(lines.as_bytes());
}
