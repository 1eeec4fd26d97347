//! The firmware's log and the run's events: printed as they come, and the latest kept.

use std::{
    collections::VecDeque,
    io::{self, Write},
};

use steadyled_sim::LogLine;
use steadyled_wave::Picos;

use crate::{
    commands::run::findings::FailedRefreshes,
    shared::{
        terminal::{harmless, say, without_colors},
        wording::timestamp,
    },
};

const MOST_KEPT: usize = 1000;

/// The last of a series that may go on for days.
pub struct Latest<T>(VecDeque<T>);

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T> Latest<T> {
    pub fn push(&mut self, item: T) {
        if self.0.len() == MOST_KEPT {
            self.0.pop_front();
        }
        self.0.push_back(item);
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.0.iter()
    }
}

/// Something that could be seen from outside the device.
pub struct Event {
    pub at: Picos,
    pub kind: &'static str,
    pub text: String,
}

#[derive(Default)]
pub struct Journal {
    /// Standard output is then kept for the report.
    as_json: bool,
    pub log: Latest<LogLine>,
    pub events: Latest<Event>,
    pub failed_refreshes: FailedRefreshes,
}

impl Journal {
    pub fn new(as_json: bool) -> Self {
        Self { as_json, ..Self::default() }
    }

    pub fn say(&self, line: &str) {
        if self.as_json {
            // A closed pipe stops nothing.
            let _ = writeln!(io::stderr(), "{}", harmless(line));
        } else {
            say(line);
        }
    }

    pub fn log(&mut self, line: LogLine) {
        self.say(&format!("{}  {}", timestamp(line.at), without_colors(&line.text)));
        self.failed_refreshes.read(&line);
        self.log.push(line);
    }

    pub fn event(&mut self, at: Picos, kind: &'static str, text: String) {
        self.say(&format!("{}* {text}", timestamp(at)));
        self.events.push(Event { at, kind, text });
    }
}
