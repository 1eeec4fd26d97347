//! `--input PIN=FILE`: a capture that drives one of the emulated chip's pins.

use std::path::Path;

use anyhow::{Context, Result, bail};
use steadyled_sim::emulator::Emulator;
use steadyled_wave::{ReadOptions, Waveform, read_capture};

#[derive(Clone)]
pub struct Input {
    pin: u8,
    /// `FILE` or `FILE:CHANNEL`.
    source: String,
}

impl Input {
    pub fn parse(text: &str) -> Result<Self> {
        let parts = text.split_once('=').filter(|(_, source)| !source.is_empty());
        let (pin, source) = parts.context("give a pin and a file, such as 5=remote.sr")?;
        let number = pin.to_ascii_lowercase().trim_start_matches("gpio").parse();
        Ok(Self {
            pin: number.ok().context("the pin must be a GPIO number")?,
            source: source.into(),
        })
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
        let mut lines = read_capture(Path::new(file), &options, &mut |_, _| {})
            .with_context(|| format!("cannot read {file}"))?;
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

pub fn connect(mut emulator: Emulator, inputs: &[Input]) -> Result<Emulator> {
    for (index, input) in inputs.iter().enumerate() {
        if inputs[..index].iter().any(|earlier| earlier.pin == input.pin) {
            bail!("--input names GPIO{} twice", input.pin);
        }
        emulator = emulator.with_input(input.pin, input.read()?)?;
    }
    Ok(emulator)
}
