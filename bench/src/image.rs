//! A subject's linked firmware.

use std::ops::Range;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, SectionKind};
use steadyled::Chip;
use steadyled_sim::emulator::{Emulator, Firmware};
use steadyled_wave::Picos;

use crate::subject::{LEDS, Subject};
use crate::wire::{self, Frame};

/// The ESP32-C3's SRAM on its data bus and on its instruction bus, and the ESP32-C6's.
const RAM: [Range<u64>; 3] =
    [0x3fc8_0000..0x3fce_0000, 0x4037_c000..0x403e_0000, 0x4080_0000..0x4088_0000];

pub struct Image {
    pub subject: Subject,
    pub firmware: Firmware,
    /// Bytes of variables and constants in RAM.
    pub data_bytes: u64,
    /// Bytes of code in RAM.
    pub code_bytes: u64,
    pub stack: Range<u32>,
}

/// What xtask prints, if it succeeds.
pub fn xtask<'a>(args: impl IntoIterator<Item = &'a str>) -> Result<Option<String>> {
    let xtask = std::env::var_os("STEADYLED_XTASK").context("run `cargo xtask bench`")?;
    let mut xtask = Command::new(xtask);
    xtask.args(args).env("CARGO_TERM_QUIET", "true").stderr(Stdio::inherit());
    let output = xtask.output().context("cannot start xtask")?;
    Ok(output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into()))
}

/// Has xtask link the firmware `name`, and returns the ELF.
pub fn link(chip: Chip, name: &str, flags: &[String]) -> Result<Vec<u8>> {
    let board = format!("--board={}-devkit", chip.id());
    let args = ["firmware", &board, name].into_iter().chain(flags.iter().map(String::as_str));
    let path = xtask(args)?.with_context(|| format!("cannot link {name}"))?;
    let path = path.trim_end();
    std::fs::read(path).with_context(|| format!("cannot read {path}"))
}

impl Image {
    pub fn link(subject: Subject) -> Result<Self> {
        eprintln!("bench: linking {subject}, {} LEDs", subject.leds);
        let leds = (subject.leds != LEDS).then(|| format!("--leds={}", subject.leds));
        let doubled = subject.double_buffered.then(|| "--double-buffered".into());
        let flags: Vec<_> = leds.into_iter().chain(doubled).collect();
        let elf = link(subject.driver.chip(), &subject.driver.firmware(), &flags)?;
        Self::parse(subject, &elf)
    }

    fn parse(subject: Subject, bytes: &[u8]) -> Result<Self> {
        let elf = object::read::elf::ElfFile32::<object::LittleEndian>::parse(bytes)?;
        let stack = elf.section_by_name(".stack").context("the ELF has no .stack section")?;
        // The stack takes all RAM that is left, and a dummy keeps data off the code's addresses.
        let is_filler = |name: &str| name == ".stack" || name.ends_with("_dummy");
        let bytes_in = |code: bool| {
            elf.sections()
                .filter(|it| RAM.iter().any(|ram| ram.contains(&it.address())))
                .filter(|it| !it.name().is_ok_and(is_filler))
                .filter(|it| (it.kind() == SectionKind::Text) == code)
                .map(|section| section.size())
                .sum()
        };
        Ok(Self {
            subject,
            firmware: Firmware::parse(bytes)?,
            data_bytes: bytes_in(false),
            code_bytes: bytes_in(true),
            stack: stack.address() as u32..(stack.address() + stack.size()) as u32,
        })
    }

    /// Runs `emulator` on to `end`, and judges every frame since its start.
    ///
    /// A wrong colour or a misused peripheral is an error if the driver is ours.
    pub fn frames(&self, emulator: &mut Emulator, end: Picos) -> Result<Vec<Frame>> {
        let subject = self.subject;
        emulator.run_until(end).with_context(|| format!("{subject} stopped"))?;
        let recording = emulator.recording();
        let frames = wire::frames_on_lanes(&recording.pins, subject.driver.lanes(), subject.leds);
        // The programs print only to say why they cannot go on.
        let log: Vec<_> = recording.log.iter().map(|line| &line.text).collect();
        ensure!(log.is_empty(), "{subject} printed {log:?}");
        if subject.driver.is_ours() {
            let wrong = frames.iter().position(|frame| frame.wrong);
            ensure!(
                wrong.is_none(),
                "{subject} showed a wrong colour in frame {}",
                wrong.unwrap_or(0)
            );
            let violations = recording.violations;
            ensure!(violations.is_empty(), "{subject} misused a peripheral: {violations:?}");
        }
        Ok(frames)
    }
}
