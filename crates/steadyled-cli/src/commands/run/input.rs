//! What the flags wire to the emulated chip's pins: buttons, voltages and captures.

use std::{ops::Range, path::Path};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use steadyled_sim::emulator::Emulator;
use steadyled_wave::{MICROSECOND, Picos, ReadOptions, Span, Waveform};

use crate::{
    files::capture,
    shared::duration::{self, LONGEST_WIFI_RUN},
};

const USUAL_PRESS: &str = "100ms";

#[derive(Args)]
pub struct InputArgs {
    /// Press a button on a GPIO at this time of the run, for LENGTH [default: 100ms]; may be repeated
    #[arg(long = "press", value_name = "PIN@TIME[:LENGTH]", value_parser = Press::parse)]
    presses: Vec<Press>,
    /// Put 0 to 3.3 V on a GPIO, for the ADC, from TIME on [default: the start]; may be repeated
    #[arg(long = "analog", value_name = "PIN=VOLTS[@TIME]", value_parser = Voltage::parse)]
    voltages: Vec<Voltage>,
    /// Play a .sr, VCD or CSV recording into a GPIO; may be repeated
    #[arg(long = "input", value_name = "PIN=FILE[:CHANNEL]", value_parser = Input::parse)]
    inputs: Vec<Input>,
}

impl InputArgs {
    /// Refuses a press or a voltage that a run until `end` would never reach.
    pub fn check_times(&self, end: Picos) -> Result<()> {
        let presses = self.presses.iter().map(|press| ("--press", press.during.start));
        let mut times = presses.chain(self.voltages.iter().map(|it| ("--analog", it.from)));
        if let Some((flag, at)) = times.find(|&(_, at)| at >= end) {
            bail!(
                "the run ends at {}, before {flag} at {}; give a longer --for",
                Span(end),
                Span(at)
            );
        }
        Ok(())
    }

    /// Wires up a chip that starts at the run's time `start`. Only recordings begin again with it.
    pub fn connect(&self, mut chip: Emulator, start: Picos) -> Result<Emulator> {
        for (index, input) in self.inputs.iter().enumerate() {
            let pin = input.pin;
            if self.inputs[..index].iter().any(|earlier| earlier.pin == pin) {
                bail!("--input names GPIO{pin} twice");
            } else if self.voltages.iter().any(|voltage| voltage.pin == pin) {
                bail!("--input and --analog both name GPIO{pin}");
            }
            chip = chip.with_input(pin, input.read()?)?;
        }
        let own_time = |at: Picos| at.saturating_sub(start);
        for Press { pin, during } in &self.presses {
            chip = chip.with_press(*pin, own_time(during.start)..own_time(during.end))?;
        }
        // Of those that are past, the latest must come last.
        let mut voltages = self.voltages.clone();
        voltages.sort_by_key(|voltage| voltage.from);
        for Voltage { pin, from, millivolts } in voltages {
            chip = chip.with_voltage(pin, own_time(from), millivolts)?;
        }
        Ok(chip)
    }
}

#[derive(Clone)]
struct Input {
    pin: u8,
    /// `FILE` or `FILE:CHANNEL`.
    source: String,
}

impl Input {
    fn parse(text: &str) -> Result<Self> {
        let parts = text.split_once('=').filter(|(_, source)| !source.is_empty());
        let (pin, source) = parts.context("give a pin and a file, such as 5=remote.sr")?;
        Ok(Self { pin: pin_number(pin)?, source: source.into() })
    }

    fn read(&self) -> Result<Waveform> {
        // A colon may also be part of the file's name.
        let (file, options) = match self.source.rsplit_once(':') {
            Some((file, channel))
                if !Path::new(&self.source).exists() && Path::new(file).exists() =>
            {
                (file, ReadOptions::default().with_channel(channel))
            }
            _ => (self.source.as_str(), ReadOptions::default()),
        };
        let mut lines = capture::read(Path::new(file), &options)?;
        if lines.len() > 1 {
            lines.retain(|line| !line.edges().is_empty());
        }
        let names = lines.iter().map(Waveform::name).collect::<Vec<_>>().join(", ");
        match lines.len() {
            0 => bail!("no channel of {file} has an edge"),
            1 => Ok(lines.remove(0)),
            _ => bail!(
                "{file} has several active channels ({names}); choose one with --input {}={file}:{}",
                self.pin,
                lines[0].name()
            ),
        }
    }
}

/// A button that is held down for a time.
#[derive(Clone)]
struct Press {
    pin: u8,
    during: Range<Picos>,
}

impl Press {
    fn parse(text: &str) -> Result<Self> {
        let form = "give a pin and a time, such as 9@1s, or 9@1s:5s to hold it for 5 s";
        let (pin, times) = text.split_once('@').context(form)?;
        let (start, length) = times.split_once(':').unwrap_or((times, USUAL_PRESS));
        let (start, length) =
            (moment(start)?, duration::parse(length, MICROSECOND..=LONGEST_WIFI_RUN)?);
        Ok(Self { pin: pin_number(pin)?, during: start..start + length })
    }
}

/// A voltage that holds from a time on.
#[derive(Clone)]
struct Voltage {
    pin: u8,
    from: Picos,
    millivolts: u16,
}

impl Voltage {
    fn parse(text: &str) -> Result<Self> {
        let form = "give a pin and a voltage, such as 2=1.5V, or 2=800mV@1s to set it after 1 s";
        let (pin, rest) = text.split_once('=').context(form)?;
        let (level, from) = rest.split_once('@').unwrap_or((rest, "0s"));
        let level = level.to_ascii_lowercase();
        let (number, unit) = match level.strip_suffix("mv") {
            Some(number) => (number, 1.0),
            None => (level.trim_end_matches('v'), 1000.0),
        };
        let millivolts = (number.trim().parse::<f64>().ok().context(form)? * unit).round();
        ensure!((0.0..=3300.0).contains(&millivolts), "the voltage must be from 0 V to 3.3 V");
        Ok(Self { pin: pin_number(pin)?, from: moment(from)?, millivolts: millivolts as u16 })
    }
}

fn pin_number(text: &str) -> Result<u8> {
    let number = text.to_ascii_lowercase().trim_start_matches("gpio").parse();
    number.ok().context("the pin must be a GPIO number")
}

fn moment(text: &str) -> Result<Picos> {
    duration::parse(text, 0..=LONGEST_WIFI_RUN)
}
