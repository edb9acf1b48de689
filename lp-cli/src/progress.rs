//! One line on standard error that shows how a solve goes, if a person is there to see it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use console::Term;
use lp_core::{Options, Progress};

static SHOWN: AtomicBool = AtomicBool::new(false);

/// Adds the display to `options` if standard error is a terminal that can redraw a line.
pub fn shown(options: Options) -> Options {
    if !Term::stderr().is_term() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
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

/// Takes the line away, if it was drawn.
pub fn clear() {
    if SHOWN.swap(false, Ordering::Relaxed) {
        let _ = Term::stderr().clear_line();
    }
}
