//! A run without Wi-Fi: as fast as it goes, with every edge kept.

use anyhow::{Result, bail};
use steadyled_sim::emulator::Emulator;
use steadyled_wave::{Picos, SECOND, Severity, Span};

use super::{
    args::RunArgs,
    elf,
    findings::{self, FailedRefreshes, carries_bits},
};
use crate::shared::{
    report::{Finding, Report},
    terminal::without_colors,
};

const USUAL_TIME: Picos = 5 * SECOND;
const LONGEST_TIME: Picos = 60 * SECOND;
/// How the `selftest` firmware names the pin on which it cuts frames on purpose.
const SELFTEST_PIN: &str = "selftest: test signals on ";
const SELFTEST_FAILED: &str = "selftest: FAIL";

pub fn run(args: &RunArgs) -> Result<Report> {
    let end = args.time.unwrap_or(USUAL_TIME);
    if end > LONGEST_TIME {
        bail!("without --wifi, --for must be from 1 ms to {}", Span(LONGEST_TIME));
    }
    args.inputs.check_times(end)?;
    let stalls = args.stalls.stalls()?;
    let (firmware, _) = elf::load(&args.firmware)?;
    let emulator = args.costs.apply(Emulator::new(&firmware)).with_stalls(stalls);
    let mut emulator = args.inputs.connect(emulator, 0)?;
    let outcome = emulator.run_until(end);

    let mut recording = emulator.recording();
    let test_pin = recording.log.iter().find_map(|line| line.text.strip_prefix(SELFTEST_PIN));
    let drove_a_pin = !recording.pins.is_empty();
    recording.pins.retain(|line| args.raw || Some(line.name()) != test_pin);
    if !args.raw && recording.pins.iter().any(carries_bits) {
        // The rest are status lights and power switches, and no fault of the strip's.
        recording.pins.retain(carries_bits);
    }
    let (chip, time) = (firmware.chip(), Span(emulator.now()));
    let title = format!(" on an emulated {chip} for {time}{}", args.describe_delays());
    let mut report = if args.raw {
        Report::raw(title, recording)
    } else {
        Report::new(title, recording, args.options(), args.strip.leds.map(usize::from))
    };
    report.file = Some(args.firmware.clone());

    if let Err(fault) = outcome {
        report.findings.insert(0, findings::stopped(fault));
    }
    if let Some(line) = report.log.iter().find(|line| line.text.starts_with(SELFTEST_FAILED)) {
        let message = format!("The firmware says \"{}\".", without_colors(&line.text));
        report.findings.push(Finding::new("selftest-failed", Severity::Error, message));
    }
    if !drove_a_pin {
        report.findings.push(findings::no_signal(emulator.now()));
    }
    let mut failed = FailedRefreshes::default();
    report.log.iter().for_each(|line| failed.read(line));
    failed.add_to(&mut report);
    report.findings.extend(emulator.missing().into_iter().map(findings::not_emulated));
    Ok(report)
}
