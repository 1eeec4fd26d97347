//! A progress bar on standard error, for work that turns out to be slow.

use std::{
    env,
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

use terminal_size::{Width, terminal_size_of};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(250);
const REDRAW: Duration = Duration::from_millis(100);
const WIDEST_BAR: usize = 40;

/// Draws only on a terminal, and wipes itself when dropped.
pub struct ProgressBar {
    label: &'static str,
    /// When to draw next; never, without a terminal.
    due: Option<Instant>,
    /// The columns that hold something.
    drawn: usize,
}

impl ProgressBar {
    pub fn new(label: &'static str) -> Self {
        let shown = io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|it| it != "dumb");
        Self { label, due: shown.then(|| Instant::now() + DELAY), drawn: 0 }
    }

    pub fn update(&mut self, done: u64, total: u64) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + REDRAW);
        let columns = terminal_size_of(io::stderr()).map_or(80, |(Width(it), _)| usize::from(it));
        let line = picture(self.label, done, total, columns);
        self.drawn = self.drawn.max(line.len());
        // The work goes on without its bar.
        let _ = write!(io::stderr(), "\r{line}");
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if self.drawn > 0 {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(self.drawn));
        }
    }
}

/// Leaves the last column free, where some terminals wrap.
fn picture(label: &str, done: u64, total: u64, columns: usize) -> String {
    let share = (done as f64 / total.max(1) as f64).min(1.0);
    let percent = format!("{:3}%", (100.0 * share) as u8);
    match columns.saturating_sub(label.len() + " [] 100% ".len()).min(WIDEST_BAR) {
        0 => percent,
        width => {
            format!("{label} [{:width$}] {percent}", "#".repeat((share * width as f64) as usize))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_fits_the_terminal_and_never_overflows() {
        assert_eq!(picture("Reading", 1, 2, 26), "Reading [#####     ]  50%");
        assert_eq!(picture("Reading", 9, 0, 20), "Reading [####] 100%");
        assert_eq!(picture("Reading", 0, 0, 10), "  0%");
    }
}
