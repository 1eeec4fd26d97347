//! Running the steps of `cargo xtask test`: one after another, or side by side.

use std::fs::{self, File};
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result};

use crate::paths;
use crate::process::Run;
use crate::steps::{Lane, Step};

/// Runs `steps` in their order, up to the first that fails.
pub fn in_turn(steps: &[&Step]) -> Result<()> {
    let mut summary = Summary::new();
    for step in steps {
        announce(step);
        let start = Instant::now();
        if !summary.add(step, (step.run)(), start.elapsed()) {
            break;
        }
    }
    summary.finish()
}

/// Runs each lane's steps in their order, and the lanes side by side. A step's output is shown when
/// it ends. After a failure, no further step starts.
pub fn in_lanes(steps: &[&'static Step]) -> Result<()> {
    let logs = paths::scratch("logs");
    paths::make_empty(&logs)?;
    let (mut unfinished, mut running) = (steps.to_vec(), Vec::new());
    let (report, reports) = mpsc::channel();
    let mut summary = Summary::new();
    loop {
        for step in ready(&unfinished) {
            if summary.outcome.is_err() || running.contains(&step.name) {
                continue;
            }
            announce(step);
            let (mut xtask, log) = (xtask_for(step)?, File::create(logs.join(step.name))?);
            xtask.stdout(log.try_clone()?).stderr(log);
            let (report, start) = (report.clone(), Instant::now());
            thread::spawn(move || report.send((step, xtask.run(), start.elapsed())));
            running.push(step.name);
        }
        if running.is_empty() {
            return summary.finish();
        }
        let (step, outcome, time) = reports.recv()?;
        io::copy(&mut fs::read(logs.join(step.name))?.as_slice(), &mut io::stderr())?;
        summary.add(step, outcome, time);
        running.retain(|&name| name != step.name);
        unfinished.retain(|other| other.name != step.name);
    }
}

/// Those of the unfinished steps that wait for no other.
fn ready<'a>(unfinished: &[&'a Step]) -> Vec<&'a Step> {
    let waits = |step: &Step, earlier: &Step| {
        [step.lane, Lane::First].contains(&earlier.lane) || step.needs.contains(&earlier.name)
    };
    let steps = unfinished.iter().copied().enumerate();
    let free = steps.filter(|&(at, step)| !unfinished[..at].iter().any(|it| waits(step, it)));
    free.map(|(_, step)| step).collect()
}

fn xtask_for(step: &Step) -> Result<Command> {
    // Tests that run in real time come before all compilers, and the longest lane before the rest.
    let niceness = match step.lane {
        Lane::First | Lane::Tests | Lane::Tools => None,
        Lane::RiscV => Some("10"),
        Lane::Host | Lane::Xtensa => Some("19"),
    };
    let mut command = Command::new(paths::xtask()?);
    if let Some(niceness) = niceness.filter(|_| cfg!(unix)) {
        command = Command::new("nice");
        command.args(["-n", niceness]).arg(paths::xtask()?);
    }
    command.args(["test", step.name]);
    Ok(command)
}

fn announce(step: &Step) {
    eprintln!("==> {}: {}", step.name, step.about);
}

/// How long each step took, and the first failure.
struct Summary {
    start: Instant,
    lines: Vec<String>,
    outcome: Result<()>,
}

impl Summary {
    fn new() -> Self {
        Self { start: Instant::now(), lines: vec![], outcome: Ok(()) }
    }

    /// Returns whether all is well so far.
    fn add(&mut self, step: &Step, outcome: Result<()>, time: Duration) -> bool {
        let verdict = if outcome.is_ok() { "ok" } else { "FAILED" };
        self.lines.push(format!("{:<8}{:>7.1} s  {verdict}", step.name, time.as_secs_f64()));
        if self.outcome.is_ok() {
            self.outcome =
                outcome.with_context(|| format!("`cargo xtask test {}` failed", step.name));
        }
        self.outcome.is_ok()
    }

    fn finish(self) -> Result<()> {
        eprintln!("<== {}", self.lines.join("\n    "));
        if self.lines.len() > 1 {
            eprintln!("    {:<8}{:>7.1} s", "total", self.start.elapsed().as_secs_f64());
        }
        self.outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::steps::STEPS;

    fn ready_after(done: &str) -> Vec<&'static str> {
        let is_open = |step: &&Step| !done.split(' ').any(|name| name == step.name);
        ready(&Vec::from_iter(STEPS.iter().filter(is_open))).iter().map(|it| it.name).collect()
    }

    #[test]
    fn a_step_waits_for_its_lane_and_for_what_it_needs() {
        assert_eq!(ready_after(""), ["fetch"]);
        assert_eq!(ready_after("fetch plain"), ["tools", "clippy", "link", "xtensa"]);
        assert!(!ready_after("fetch plain tools link").contains(&"tests"));
        assert!(ready_after("fetch plain tools link template").contains(&"tests"));
    }

    #[test]
    fn a_step_needs_only_earlier_ones() {
        for (at, step) in STEPS.iter().enumerate() {
            for name in step.needs {
                assert!(STEPS[..at].iter().any(|it| it.name == *name), "{}: {name}", step.name);
            }
        }
    }
}
