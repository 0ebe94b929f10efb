//! Ctrl-C, and the other signals that ask a command to stop.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

/// Whether the user has asked to stop. Until [`catch_signals`], a signal ends the process at once.
static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

static NOTHING_TO_CLEAR_UP: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));

/// Makes a signal cancel the command's clock, so that temporary files can be removed, and a pager
/// can be waited for.
pub fn catch_signals() {
    // Without a handler a signal still ends the process, and only a temporary file stays.
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, Arc::clone(&SIGNALLED));
    }
    // Once this is caught, writing past a limit on file size is an error like a full disk.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    NOTHING_TO_CLEAR_UP.store(false, Relaxed);
}

/// Makes Ctrl-C end the process with this code, until [`catch_signals`].
pub fn exit_on_ctrl_c(code: i32) {
    let at_once = Arc::clone(&NOTHING_TO_CLEAR_UP);
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, code, at_once);
}

pub fn is_signalled() -> bool {
    SIGNALLED.load(Relaxed)
}
