//! The demos that there are.

use std::io::{self, Write};

use serde_json::{Value, json};
use steadyled::effects::Builtin;
use steadyled_programs::Program;

use crate::{
    render::{json, text::heading},
    shared::terminal::Terminal,
};

#[derive(Clone, Copy)]
pub enum Demo {
    Strip(Program),
    Pulses,
    Effect(Builtin),
}

const PROGRAMS: [(Demo, &str); 3] = [
    (Demo::Strip(Program::Blink), "Red, off, green, off on the board's own LED"),
    (Demo::Strip(Program::Rainbow), "A moving rainbow, dim enough for a USB port"),
    (Demo::Pulses, "Raw pulses that are no LED signal"),
];

pub const SHARED_NAMES: &str = "blink and rainbow run the firmware's programs; \
    with any effect option, such as --brightness 255, they run the effects of those names.";

impl Demo {
    /// One for each name. A program goes before the effect of its name.
    pub fn all() -> Vec<Demo> {
        let programs = PROGRAMS.map(|(demo, _)| demo);
        let effects = Builtin::ALL.iter().copied().map(Demo::Effect);
        let is_new = |effect: &Demo| programs.iter().all(|program| program.id() != effect.id());
        programs.into_iter().chain(effects.filter(is_new)).collect()
    }

    pub fn id(self) -> &'static str {
        match self {
            Demo::Strip(program) => program.id(),
            Demo::Pulses => "pulses",
            Demo::Effect(effect) => effect.id(),
        }
    }
}

pub fn list(as_json: bool) -> io::Result<()> {
    let effects: Vec<_> = Builtin::ALL.iter().map(|effect| (effect.id(), effect.about())).collect();
    let programs = PROGRAMS.map(|(demo, about)| (demo.id(), about));
    let (out, terminal) = (&mut io::stdout().lock(), Terminal::detect());
    if as_json {
        let objects = |demos: &[(&str, &str)]| {
            Value::from_iter(demos.iter().map(|(id, about)| json!({ "id": id, "about": about })))
        };
        let object = json!({ "effects": objects(&effects), "programs": objects(&programs) });
        return json::write_object(out, &object);
    }
    for (title, demos) in [("Effects", &effects[..]), ("Firmware programs", &programs)] {
        heading(out, title, terminal)?;
        for (id, about) in demos {
            terminal.wrap(out, &format!("  {id:10} {about}"), &" ".repeat(13))?;
        }
        writeln!(out)?;
    }
    terminal.wrap(out, SHARED_NAMES, "")
}
