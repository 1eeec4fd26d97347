//! The command line.

use std::ffi::OsString;
use std::num::NonZeroU16;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use lexopt::prelude::*;
use steadyled_boards::Board;

use crate::firmware::{OptLevel, Variant};
use crate::image::{CONTROLLER, UPDATABLE};
use crate::paths;
use crate::revision::Revision;
use crate::steps::{ON_REQUEST, STEPS, Step};

pub enum Task {
    Help,
    Firmware {
        name: String,
        variant: Variant,
    },
    Image {
        name: String,
        variant: Variant,
    },
    Flash {
        name: String,
        variant: Variant,
        espflash_args: Vec<OsString>,
    },
    Fit {
        name: String,
        variant: Variant,
    },
    /// The named steps, in their order.
    Steps(Vec<&'static Step>),
    /// All steps but some, side by side.
    Test(Vec<&'static Step>),
    Api(PathBuf),
    Installs,
    Bench(Vec<OsString>),
}

pub fn usage() -> String {
    let steps: String =
        all_steps().map(|step| format!("\n  {:<12}{}", step.name, step.about)).collect();
    format!(
        "\
cargo xtask firmware --board BOARD NAME [--pin N] [--opt-level s|3]
    Builds NAME, from firmware/src/bin/, firmware/examples/ or test-firmware/src/bin/, and prints
    the ELF's path. The examples are for the ESP32-C3 and C6, and name their own pins.
cargo xtask flash --board BOARD NAME [--pin N] [--opt-level s|3] [-- ESPFLASH_OPTION...]
    Builds it, flashes it with espflash and shows its log.
cargo xtask image --board BOARD controller|wifi [--opt-level s|3]
    Builds it, writes the image for an update over the air, and prints that file's path.
cargo xtask fit --board BOARD NAME [--opt-level s|3]
    Prints the RAM that it takes. This needs no Xtensa compiler.
    The NAME `wifi-lamp` stands for a project from `steadyled new --template wifi`.
cargo xtask test [STEP... | --skip STEP...]
    Runs every check, or the named ones, or all but those.
cargo xtask api [CHECKOUT]
    Prints the libraries' public API, as the step `api` compares it.
cargo xtask installs
    Installs the command from git and from the packaged crates, in a scratch folder, and uses each.
cargo xtask bench [SECTION...] [--driver NAME] [--profile]
    Measures the drivers in the emulator. `cargo xtask bench --help` lists the sections.

For an ESP32 older than revision 3.0, add --min-chip-revision 1.0.
The bench-* firmware also takes --leds N, and ours --double-buffered.

Boards: {}

Steps:{steps}",
        boards()
    )
}

pub fn parse(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Task> {
    let mut args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    if args.first().is_some_and(|command| command == "bench") {
        return Ok(Task::Bench(args.split_off(1)));
    }
    let passed_on = match args.iter().position(|arg| arg == "--") {
        Some(dashes) => args.drain(dashes..).skip(1).collect(),
        None => Vec::new(),
    };
    if args.is_empty() || args.iter().any(|arg| arg == "-h" || arg == "--help") {
        return Ok(Task::Help);
    }
    let command = args.remove(0);
    if command != "flash" && !passed_on.is_empty() {
        bail!("only `flash` takes options after `--`");
    }
    match command.to_str() {
        Some("help") => Ok(Task::Help),
        Some("firmware") => {
            parse_build(args).map(|(name, variant)| Task::Firmware { name, variant })
        }
        Some("image") => match parse_build(args)? {
            (name, variant) if UPDATABLE.contains(&name.as_str()) => {
                Ok(Task::Image { name, variant })
            }
            (name, _) => bail!(
                "only `controller` and the `wifi` examples can take the next update or roll back, so an update to {name:?} could be undone only by cable"
            ),
        },
        Some("flash") => parse_build(args).map(|(name, variant)| Task::Flash {
            name,
            variant,
            espflash_args: passed_on,
        }),
        Some("fit") => parse_build(args).map(|(name, variant)| Task::Fit { name, variant }),
        Some("installs") if args.is_empty() => Ok(Task::Installs),
        Some("installs") => bail!("`installs` takes no arguments"),
        Some("test") if args.is_empty() => Ok(Task::Test(STEPS.iter().collect())),
        Some("test") if args[0] == "--skip" => {
            let skipped = args[1..].iter().map(parse_step).collect::<Result<Vec<_>>>()?;
            let is_kept = |step: &&Step| skipped.iter().all(|it| it.name != step.name);
            Ok(Task::Test(STEPS.iter().filter(is_kept).collect()))
        }
        Some("test") => args.iter().map(parse_step).collect::<Result<_>>().map(Task::Steps),
        Some("api") => match &args[..] {
            [] => Ok(Task::Api(paths::root().into())),
            [checkout] => Ok(Task::Api(std::path::absolute(checkout)?)),
            _ => bail!("`api` takes one folder at most"),
        },
        _ => bail!(
            "unknown command {command:?}; the commands are firmware, flash, image, fit, test, api, installs and bench"
        ),
    }
}

fn parse_build(args: Vec<OsString>) -> Result<(String, Variant)> {
    let (mut name, mut board, mut pin, mut opt_level) = (None, None, None, OptLevel::Speed);
    let (mut leds, mut double_buffered, mut min_chip_revision) = (None, false, None);
    let mut parser = lexopt::Parser::from_args(args);
    while let Some(arg) = parser.next()? {
        match arg {
            Long("board") => {
                let id = parser.value()?.string()?;
                let unknown = |_| anyhow!("unknown board {id:?}; the boards are {}", boards());
                board = Some(id.parse::<Board>().map_err(unknown)?);
            }
            Long("pin") => {
                let text = parser.value()?.string()?;
                let wrong = |_| anyhow!("--pin takes a GPIO's number, such as 4, not {text:?}");
                pin = Some(text.parse::<u8>().map_err(wrong)?);
            }
            Long("opt-level") => {
                opt_level = match parser.value()?.string()?.as_str() {
                    "s" => OptLevel::Size,
                    "3" => OptLevel::Speed,
                    other => bail!("--opt-level takes s or 3, not {other:?}"),
                }
            }
            Long("leds") => {
                let text = parser.value()?.string()?;
                let wrong = |_| anyhow!("--leds takes a number from 1 to 65535, not {text:?}");
                leds = Some(text.parse::<NonZeroU16>().map_err(wrong)?.get());
            }
            Long("min-chip-revision") => {
                min_chip_revision = Some(Revision::parse(&parser.value()?.string()?)?);
            }
            Long("double-buffered") => double_buffered = true,
            Value(value) if name.is_none() => name = Some(value.string()?),
            _ => return Err(arg.unexpected().into()),
        }
    }
    let board =
        board.with_context(|| format!("--board is missing; the boards are {}", boards()))?;
    let name = name.context("the firmware's name is missing, such as `blink`")?;
    if let Some(pin) = pin {
        board.check_pin(pin).map_err(|error| anyhow!("{error}"))?;
        if let Some(warning) = board.pin_warning(pin) {
            eprintln!("warning: {warning}");
        }
    }
    if pin.is_some() && name == CONTROLLER {
        bail!("the controller's pin is a setting on its web page, so it takes no --pin");
    }
    if let Some(revision) = min_chip_revision {
        Revision::check(board.chip())?;
        if let Some(warning) = revision.warning() {
            eprintln!("warning: {warning}");
        }
    }
    if (leds.is_some() || double_buffered) && !name.starts_with("bench-") {
        bail!("--leds and --double-buffered are for the bench-* firmware, not {name:?}");
    }
    Ok((name, Variant { board, pin, opt_level, leds, double_buffered, min_chip_revision }))
}

fn parse_step(name: &OsString) -> Result<&'static Step> {
    all_steps().find(|step| name == step.name).with_context(|| {
        let known: Vec<_> = all_steps().map(|step| step.name).collect();
        format!("unknown step {name:?}; the steps are {}", known.join(", "))
    })
}

fn all_steps() -> impl Iterator<Item = &'static Step> {
    STEPS.iter().chain(ON_REQUEST)
}

fn boards() -> String {
    Board::ALL.iter().map(|board| board.id()).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_variant_has_its_own_elf() {
        for (options, file) in [
            ("", "blink"),
            ("--opt-level 3", "blink"),
            ("--opt-level=s", "blink-opt-s"),
            ("--pin 5", "blink-pin5"),
            ("--pin 5 --opt-level s", "blink-pin5-opt-s"),
            ("--min-chip-revision 1.1", "blink-rev101"),
        ] {
            let line = format!("firmware --board esp32-devkit blink {options}");
            let Ok(Task::Firmware { name, variant }) = parse(line.split_whitespace()) else {
                panic!("{line} was refused");
            };
            assert!(variant.elf(&name).ends_with(format!("firmware/esp32-devkit/{file}")));
        }
    }

    #[test]
    fn a_wrong_call_names_the_cause() {
        for (line, cause) in [
            ("burn", "firmware, flash, image, fit, test, api, installs and bench"),
            ("firmware blink", "--board is missing"),
            ("firmware --board uno blink", "waveshare-s3-zero"),
            ("firmware --board esp32c3-devkit", "name is missing"),
            ("firmware --board esp32c3-devkit blink rainbow", "rainbow"),
            ("firmware --board esp32c3-devkit blink --pin 300", "300"),
            ("firmware --board esp32c3-devkit blink --pin 40", "40"),
            ("firmware --board esp32c3-devkit controller --pin 5", "takes no --pin"),
            ("image --board esp32c3-devkit blink", "only by cable"),
            ("firmware --board esp32c3-devkit blink --opt-level z", "s or 3"),
            ("firmware --board esp32c3-devkit blink -- --port x", "only `flash`"),
            ("firmware --board esp32c3-devkit blink --leds 5", "for the bench-* firmware"),
            ("firmware --board esp32c3-devkit bench-rmt --leds 0", "from 1 to 65535"),
            ("flash --board esp32c3-devkit blink --min-chip-revision 1.0", "original ESP32"),
            ("flash --board esp32-devkit blink --min-chip-revision 0.0", "brown-out"),
            ("flash --board esp32-devkit blink --min-chip-revision 2", "1.0, 1.1, 3.0 or 3.1"),
            ("test fmt everything", "clippy"),
            ("test --skip everything", "clippy"),
        ] {
            let error = parse(line.split_whitespace()).err().expect(line).to_string();
            assert!(error.contains(cause), "{line}: {error}");
        }
    }
}
