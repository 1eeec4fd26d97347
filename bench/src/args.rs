//! The command line.

use std::ffi::OsString;

use anyhow::{Context, Result};
use lexopt::prelude::*;

use crate::sections::{PROFILE, SECTIONS, Section};
use crate::subject::Driver;

#[derive(Default)]
pub struct Options {
    pub help: bool,
    pub sections: Vec<&'static Section>,
    pub drivers: Vec<Driver>,
}

pub fn usage() -> String {
    let sections: String = SECTIONS
        .iter()
        .map(|section| format!("\n  {:<12}{}", section.name, section.title))
        .collect();
    format!(
        "\
cargo xtask bench [SECTION...] [--driver NAME]... [--profile]
    Prints every section, or the named ones, as Markdown.
    Exits with 1 if a driver of ours shows a wrong colour.

  --driver NAME   Measures only this driver: {}
  --profile       Adds the cycles by symbol; as a section, it stands alone

Sections:{sections}",
        drivers()
    )
}

pub fn parse(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Options> {
    let (mut options, mut profile) = (Options::default(), false);
    let mut parser = lexopt::Parser::from_args(args);
    while let Some(arg) = parser.next()? {
        match arg {
            Short('h') | Long("help") => options.help = true,
            Long("profile") => profile = true,
            Long("driver") => options.drivers.push(driver(&parser.value()?.string()?)?),
            Value(name) => options.sections.push(section(&name.string()?)?),
            _ => return Err(arg.unexpected().into()),
        }
    }
    if options.sections.is_empty() {
        options.sections.extend(SECTIONS);
    }
    options.sections.extend(profile.then_some(&PROFILE));
    let wanted = |driver: &Driver| options.drivers.is_empty() || options.drivers.contains(driver);
    options.drivers = Driver::ALL.into_iter().filter(wanted).collect();
    Ok(options)
}

fn driver(name: &str) -> Result<Driver> {
    let found = Driver::ALL.into_iter().find(|driver| driver.id() == name);
    found.with_context(|| format!("unknown driver {name:?}; the drivers are {}", drivers()))
}

fn drivers() -> String {
    Driver::ALL.map(Driver::id).join(", ")
}

fn section(name: &str) -> Result<&'static Section> {
    SECTIONS.iter().chain([&PROFILE]).find(|section| section.name == name).with_context(|| {
        let known: Vec<_> = SECTIONS.iter().map(|section| section.name).collect();
        format!("unknown section {name:?}; the sections are {}", known.join(", "))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sections_and_drivers_can_be_chosen() {
        let options = parse("speed --driver rmt --profile".split(' ')).unwrap();
        let names: Vec<_> = options.sections.iter().map(|section| section.name).collect();
        assert_eq!((names, options.drivers), (vec!["speed", "profile"], vec![Driver::Rmt]));
    }

    #[test]
    fn a_wrong_call_names_the_cause() {
        for (line, cause) in [("all", "targets"), ("--driver i2s", "peer, rmt"), ("-x", "-x")] {
            let error = parse(line.split(' ')).err().expect(line).to_string();
            assert!(error.contains(cause), "{line}: {error}");
        }
    }
}
