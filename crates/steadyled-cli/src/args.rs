//! The command line, and the limits on its values.

use clap::{
    Args, Parser, Subcommand, ValueEnum,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use steadyled::{ColorOrder, Model};
use steadyled_programs::{Board, Program};
use steadyled_sim::Stalls;
use steadyled_wave::{MICROSECOND, Picos, SECOND, Span};

use crate::{
    demo::{Demo, LookArgs, SHARED_NAMES},
    duration, help,
    save::SaveArgs,
};

/// Tools for WS2812 LED strips on ESP32 chips: start a project, run it without a board, and judge
/// a recorded signal against the datasheet. With no command, shows a rainbow on a virtual strip.
#[derive(Parser)]
#[command(name = "steadyled", version, after_help = help::STEADYLED)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show an effect or an example program, with the real driver on a virtual board
    Demo(DemoArgs),
    /// Start a project for your board: a blinking LED, or a rainbow with Wi-Fi
    New(crate::new::NewArgs),
    /// Run an ESP32-C3 or ESP32-C6 ELF file in the emulator
    Run(crate::run::RunArgs),
    /// Judge a recording from a logic analyser or an oscilloscope
    Check(crate::check::CheckArgs),
    /// Look at a recording as on an oscilloscope, or save it in another format
    Scope(crate::scope::ScopeArgs),
    /// Run the Wi-Fi controller on this computer, with a virtual strip
    Serve(crate::serve::ServeArgs),
    /// Send new firmware to a device over Wi-Fi
    Update(crate::update::UpdateArgs),
    /// Turn an ELF file into the image that a device's web page and ArduinoOTA take
    Image(crate::image::ImageArgs),
    /// Print the script that gives a shell tab completion
    Completions(crate::completions::CompletionsArgs),
}

#[derive(Args)]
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
    #[command(flatten)]
    pub strip: StripArgs,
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
    pub look: LookArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum OutputKind {
    /// The RMT, refilled by its interrupt
    #[default]
    Rmt,
    /// The RMT, fed by DMA (ESP32-S3 only)
    RmtDma,
    /// The SPI, fed by DMA
    Spi,
}

impl DemoArgs {
    const BOARD: Board = Board::from_id("esp32c3-devkit").unwrap();

    /// What the command does without arguments.
    pub fn rainbow() -> Self {
        Self {
            demo: Some(Demo::Strip(Program::Rainbow)),
            list: false,
            look: LookArgs::default(),
            board: Self::BOARD,
            output: OutputKind::default(),
            strip: StripArgs::default(),
            frames: None,
            stalls: StallArgs::default(),
            save: SaveArgs::default(),
            json: false,
        }
    }
}

/// The strip at the end of the wire.
#[derive(Args, Default)]
pub struct StripArgs {
    /// The number of LEDs on the strip, 1 to 10000
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=10_000))]
    pub leds: Option<u16>,
    /// The colour order on the wire, such as GRB or GRBW
    #[arg(long)]
    pub order: Option<ColorOrder>,
    /// The type of LED, which sets the timing limits and the usual colour order
    #[arg(long, ignore_case = true, value_parser = one_of(Model::ALL, |model| model.id().into()))]
    pub model: Option<Model>,
}

/// Times at which the CPU does nothing else, as during a flash write.
#[derive(Args, Default)]
pub struct StallArgs {
    /// Hold up the CPU as Wi-Fi would, for this long, such as 200us: up to 1s. Needs --every
    #[arg(long, value_name = "TIME", requires = "every")]
    #[arg(value_parser = |text: &str| duration::parse(text, 0..=SECOND))]
    stall: Option<Picos>,
    /// The time from the start of one stall to the start of the next, such as 5ms: 10us to 60s
    #[arg(long, value_name = "TIME", requires = "stall")]
    #[arg(value_parser = |text: &str| duration::parse(text, 10 * MICROSECOND..=60 * SECOND))]
    every: Option<Picos>,
}

impl StallArgs {
    pub fn stalls(&self) -> Result<Stalls, String> {
        let Some((length, every)) = self.stall.zip(self.every) else { return Ok(Stalls::none()) };
        Stalls::periodic(length, every).map_err(|_| {
            let (length, every) = (Span(length), Span(every));
            format!(
                "--stall ({length}) must be shorter than --every ({every}), or the CPU never runs"
            )
        })
    }

    /// The end of a title, empty without stalls.
    pub fn describe(&self) -> String {
        self.stall.zip(self.every).map_or_else(String::new, |(length, every)| {
            format!(", stalled for {} every {}", Span(length), Span(every))
        })
    }
}

/// A parser that lists its choices in the help and in errors.
pub fn one_of<T>(all: &'static [T], name: fn(&T) -> String) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    PossibleValuesParser::new(all.iter().map(name)).try_map(move |text| {
        all.iter().copied().find(|item| name(item).eq_ignore_ascii_case(&text)).ok_or("unknown")
    })
}
