//! The parts of the report. A new one is a function that returns Markdown, and a row of [`SECTIONS`].

mod checker;
mod drivers;
mod effects;
mod targets;

use anyhow::Result;

use crate::lab::Lab;

pub struct Section {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&mut Lab) -> Result<String>,
}

pub const SECTIONS: &[Section] = &[
    Section { name: "targets", title: "Against the targets", run: targets::report },
    Section { name: "speed", title: "Cycles and frame rate", run: drivers::speed },
    Section { name: "length", title: "Cost by length", run: drivers::length },
    Section { name: "memory", title: "Memory", run: drivers::memory },
    Section { name: "stalls", title: "Stalls", run: drivers::stalls },
    Section { name: "lanes", title: "Lanes", run: drivers::lanes },
    Section { name: "effects", title: "Effects", run: effects::report },
    Section { name: "checker", title: "The checker", run: checker::report },
];

/// What `--profile` adds.
pub static PROFILE: Section =
    Section { name: "profile", title: "Cycles per LED by symbol", run: drivers::profile };
