//! The flags of `steadyled demo`.

use clap::{Args, ValueEnum, value_parser};
use steadyled::Chip;
use steadyled_programs::{Board, Program};

use super::{
    catalog::{Demo, SHARED_NAMES},
    effect_args::EffectArgs,
};
use crate::{
    commands::help,
    flags::{SaveArgs, StallArgs, StripArgs, one_of},
};

const SAVE_HELP: &str = "Save the signal as .vcd or .sr, its picture as .svg or .png, or the LEDs as .gif; may be repeated";

#[derive(Args)]
#[command(mut_arg("targets", |save| save.help(SAVE_HELP)))]
#[command(after_help = format!("{SHARED_NAMES}\n\n{}", help::DEMO))]
pub struct DemoArgs {
    /// The effect or program
    #[arg(value_name = "EFFECT", required_unless_present = "list")]
    #[arg(value_parser = one_of(Demo::all().leak(), |demo| demo.id().into()))]
    pub demo: Option<Demo>,
    /// Name and describe the effects and programs
    #[arg(long, conflicts_with = "demo")]
    list: bool,
    /// The board, which sets the chip, the pin and the clock
    #[arg(long, default_value = DemoArgs::BOARD.id())]
    #[arg(value_parser = one_of(Board::ALL, |board| board.id().into()))]
    pub board: Board,
    /// The peripheral that sends the frames
    #[arg(long, value_enum, default_value_t)]
    pub output: OutputKind,
    /// With --output lanes: the number of strips, each of --leds LEDs [default: all that the chip has]
    #[arg(long, value_name = "N")]
    pub lanes: Option<u32>,
    #[command(flatten)]
    pub strip: StripArgs,
    /// The currents of a TM1814 (0 to 63) or an SM16825 (0 to 31): one for all, or R,G,B,W[,C]
    #[arg(long, value_name = "STEPS", value_parser = gains)]
    pub gains: Option<[u8; 5]>,
    /// The number of frames to send, 1 to 10000 [default: 150; 5 for the blink program, 1 burst for pulses]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    pub frames: Option<u32>,
    #[command(flatten)]
    pub stalls: StallArgs,
    #[command(flatten)]
    pub save: SaveArgs,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub effect_args: EffectArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum OutputKind {
    /// The RMT, refilled by its interrupt
    #[default]
    Rmt,
    #[value(help = rmt_dma_help())]
    RmtDma,
    /// The SPI, fed by DMA
    Spi,
    /// Several strips at once on a parallel bus, fed by DMA
    Lanes,
}

fn gains(text: &str) -> Result<[u8; 5], &'static str> {
    let steps: Result<Vec<u8>, _> = text.split(',').map(|step| step.trim().parse()).collect();
    match steps.as_deref() {
        Ok(&[all]) => Ok([all; 5]),
        Ok(&[r, g, b, w]) => Ok([r, g, b, w, w]),
        Ok(&[r, g, b, w, c]) => Ok([r, g, b, w, c]),
        _ => Err("give 1, 4 or 5 whole numbers with commas between, such as 23,23,23,40"),
    }
}

fn rmt_dma_help() -> String {
    let chips = Chip::ALL.iter().filter(|chip| chip.facts().rmt.dma_channel.is_some());
    let names: Vec<_> = chips.map(Chip::to_string).collect();
    format!("The RMT, fed by DMA ({} only)", names.join(" and "))
}

impl DemoArgs {
    const BOARD: Board = Board::from_id("esp32c3-devkit").unwrap();

    /// What the command does without arguments.
    pub fn rainbow() -> Self {
        Self {
            demo: Some(Demo::Strip(Program::Rainbow)),
            list: false,
            effect_args: EffectArgs::default(),
            board: Self::BOARD,
            output: OutputKind::default(),
            lanes: None,
            strip: StripArgs::default(),
            gains: None,
            frames: None,
            stalls: StallArgs::default(),
            save: SaveArgs::default(),
            json: false,
        }
    }
}
