//! `steadyled run --wifi`: a whole device in the emulator, in real time and behind host ports.

mod bridge;
mod device;
mod frame_log;
mod journal;
mod pace;
mod pins;
mod programs;
mod restarts;
mod summary;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use anyhow::{Context, Error, Result, anyhow, bail};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};
use steadyled_sim::Recording;
use steadyled_wave::{MILLISECOND, Picos, Span};

use self::{
    bridge::Bridge,
    device::Device,
    frame_log::FrameLog,
    journal::Journal,
    pace::Pace,
    pins::Pins,
    programs::Program,
    restarts::{Restart, Restarts},
};
use super::{args::RunArgs, findings};
use crate::shared::{duration::LONGEST_WIFI_RUN, report::Report};

/// How long the chip runs between two looks at the host.
const STEP: Picos = MILLISECOND;
/// About what a bootloader takes to check and load an image.
const BOOT_TIME: Picos = 200 * MILLISECOND;
/// What a shell reports of a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

struct Run<'a> {
    args: &'a RunArgs,
    device: Device<'a>,
    bridge: Bridge,
    journal: Journal,
    pins: Pins,
    restarts: Restarts<'a>,
    pace: Pace,
    interrupted: Arc<AtomicBool>,
}

pub fn run(args: &RunArgs) -> Result<Report> {
    let programs = load_programs(args)?;
    let seed = args.conditions.seed.map_or_else(getrandom::u32, Ok);
    let seed = seed.map_err(|error| anyhow!("cannot get a random seed: {error}; give --seed"))?;
    // First, so that a port that is taken leaves the flash file as it was.
    let bridge = Bridge::bind(&args.device, args.conditions.ping)?;
    let mut pins = Pins::new(args.options(), args.strip.leds.map(usize::from));
    pins.log = args.conditions.frame_log.as_deref().map(FrameLog::create).transpose()?;
    let mut run = Run {
        args,
        device: Device::new(args, &programs, seed)?,
        bridge,
        journal: Journal::new(args.json),
        pins,
        restarts: Restarts::default(),
        pace: Pace::new(),
        interrupted: on_interrupt()?,
    };
    run.bridge.address_lines.iter().for_each(|line| run.journal.say(line));
    let home = &device::networks()[0];
    run.journal.say(&format!("In range is {:?}, with the password {:?}", home.name, home.password));

    let outcome = run.run_to_end();
    run.journal.say("");
    Ok(run.report(&programs[0], outcome.err(), seed))
}

/// The cable's program, then those of `--next`.
fn load_programs(args: &RunArgs) -> Result<Vec<Program>> {
    let paths = [&args.firmware].into_iter().chain(&args.conditions.next);
    let programs = paths.map(|path| Program::load(path)).collect::<Result<Vec<_>, _>>()?;
    let chip = programs[0].firmware.chip();
    if let Some(other) = programs.iter().find(|program| program.firmware.chip() != chip) {
        let (name, its_chip) = (other.path.display(), other.firmware.chip());
        bail!("--next {name} is for the {its_chip}, and the device is an {chip}");
    }
    // A wrong flag is refused before the flash is touched.
    device::chip_with(&programs[0], args, 0)?;
    Ok(programs)
}

/// A flag that Ctrl-C sets. A second one ends the command at once.
fn on_interrupt() -> Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_shutdown(signal, INTERRUPTED, interrupted.clone())
            .and_then(|_| flag::register(signal, interrupted.clone()))
            .context("cannot catch Ctrl-C")?;
    }
    Ok(interrupted)
}

impl Run<'_> {
    /// Runs the device until the run's end. The error is why it cannot go on.
    fn run_to_end(&mut self) -> Result<()> {
        let end = self.args.time.unwrap_or(LONGEST_WIFI_RUN);
        let (mut running, mut start_at) = (None, 0);
        while self.device.board.now() < end && !self.interrupted.load(Ordering::Relaxed) {
            let before = self.device.board.now();
            if running.is_none() && before >= start_at {
                let (slot, program) = *running.insert(self.device.start()?);
                let text = format!("{} starts from ota_{}", program.path.display(), slot as u8);
                self.journal.event(before, "started", text);
            }
            let outcome = self.device.board.run_until(end.min(before + STEP));
            self.exchange(before)?;
            if let Some(reset) = outcome?
                && let Some((slot, program)) = running.take()
            {
                start_at = reset.at + BOOT_TIME;
                let restart = Restart { reset, slot, program };
                self.journal.event(restart.reset.at, "restart", restart.describe());
                self.restarts.push(restart);
                self.bridge.device_restarted();
            }
            let speed = if self.bridge.is_busy() { 1 } else { self.args.conditions.speed };
            self.pace.wait(self.device.board.now() - before, speed);
        }
        Ok(())
    }

    /// Takes what the board has put out since `before`, and gives it what has come for it.
    fn exchange(&mut self, before: Picos) -> Result<()> {
        // Before the device's answer goes out, which may say that something is saved.
        self.device.keep_flash()?;
        let (now, board) = (self.device.board.now(), &mut self.device.board);
        board.take_log().into_iter().for_each(|line| self.journal.log(line));
        board.take_pins(0).iter().for_each(|piece| self.pins.add(piece));
        self.pins.log.as_ref().and_then(FrameLog::failure).map_or(Ok(()), Err)?;
        if self.args.conditions.drop_network.iter().any(|at| (before + 1..=now).contains(at)) {
            board.air().drop_network();
        }
        if self.args.conditions.tick.is_some_and(|every| before / every != now / every) {
            self.journal.say(&format!("tick {} ms", now / MILLISECOND));
        }
        self.bridge.exchange(board.air(), now, &mut self.journal);
        Ok(())
    }

    fn report(mut self, first: &Program, stop: Option<Error>, seed: u32) -> Report {
        let (args, board) = (self.args, &mut self.device.board);
        let (chip, time) = (first.firmware.chip(), Span(board.now()));
        let delays = args.describe_delays();
        let title = format!(" on an emulated {chip} with Wi-Fi for {time}{delays}");
        let mut recording = Recording::default();
        recording.log = self.journal.log.iter().cloned().collect();
        recording.violations = board.violations();
        let mut report = Report::new(title, recording, args.options(), None);
        report.file = Some(first.path.clone());
        report.channels = self.pins.finish(board.now());

        let stop = stop.or_else(|| self.pins.log.as_ref().and_then(FrameLog::failure));
        let ends = stop
            .map(|error| findings::stopped(format_args!("{error:#}")))
            .into_iter()
            .chain(self.restarts.take_finding());
        report.findings.splice(..0, ends);
        if report.channels.is_empty() {
            report.findings.push(findings::no_signal(board.now()));
        }
        self.journal.failed_refreshes.add_to(&mut report);
        report.findings.extend(board.missing().into_iter().map(findings::not_emulated));
        let pings = self.bridge.pings();
        report.device = Some(summary::summarize(board, &self.restarts, &self.journal, pings, seed));
        report
    }
}
