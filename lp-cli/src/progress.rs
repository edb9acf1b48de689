//! One line on standard error that shows how a solve goes, if a person is there to see it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use console::Term;
use lp_core::{Options, Progress};

static SHOWN: AtomicBool = AtomicBool::new(false);

fn can_redraw() -> bool {
    Term::stderr().is_term() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Adds the display to `options` if standard error is a terminal that can redraw a line.
pub fn shown(options: Options) -> Options {
    if !can_redraw() {
        return options;
    }
    options.on_progress(|progress| {
        draw(progress);
        ControlFlow::Continue(())
    })
}

// A terminal that has gone away is no reason to stop solving, so failures to write are ignored.

fn draw(progress: &Progress) {
    let terminal = Term::stderr();
    // A line that wraps could not be drawn over. The margin leaves room for the echo of Ctrl-C.
    let width = usize::from(terminal.size().1).saturating_sub(3);
    let line = format!("{:.1} s  {progress}", progress.elapsed().as_secs_f64());
    SHOWN.store(true, Ordering::Relaxed);
    let _ = terminal.write_str(&format!("\r{line:width$.width$}"));
}

/// Notes that the terminal has echoed a key, which is cleared like a line of progress.
pub fn note_echo() {
    SHOWN.store(can_redraw(), Ordering::Relaxed);
}

/// Takes the line away, if it was drawn.
pub fn clear() {
    if SHOWN.swap(false, Ordering::Relaxed) {
        let _ = Term::stderr().clear_line();
    }
}
