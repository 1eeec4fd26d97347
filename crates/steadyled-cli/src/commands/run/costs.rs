//! `--chip-costs`, `--empty-cache` and `--console`.

use clap::{Args, ValueEnum};
use steadyled_sim::emulator::{Console, Costs, Emulator};
use steadyled_wave::{Picos, SECOND, Span};

use crate::shared::duration;

#[derive(Clone, Copy, ValueEnum)]
enum Port {
    Uart,
    Usb,
}

/// What the CPU spends beyond one cycle an instruction.
#[derive(Args)]
pub struct CostArgs {
    /// Let jumps, peripheral accesses, flash cache misses and printing take time, as on a chip
    #[arg(long)]
    chip_costs: bool,
    /// Empty the flash cache this often, as a large program would, such as 1ms: 10us to 60s. Needs --chip-costs
    #[arg(long, value_name = "TIME", requires = "chip_costs")]
    #[arg(value_parser = |text: &str| duration::parse(text, Costs::SHORTEST_PERIOD..=60 * SECOND))]
    empty_cache: Option<Picos>,
    /// The port that the computer is on, which sets how long printing takes [default: uart]. Needs --chip-costs
    #[arg(long, value_name = "PORT", requires = "chip_costs")]
    console: Option<Port>,
}

impl CostArgs {
    pub fn apply(&self, chip: Emulator) -> Emulator {
        if !self.chip_costs {
            return chip;
        }
        let costs = Costs::new().with_console(match self.console {
            Some(Port::Usb) => Console::Usb,
            Some(Port::Uart) | None => Console::Uart,
        });
        chip.with_costs(self.empty_cache.map_or(costs, |it| costs.with_cache_emptied_every(it)))
    }

    /// The end of a title, empty without costs.
    pub fn describe(&self) -> String {
        match self.empty_cache.map(Span) {
            Some(every) => format!(", with a chip's costs and the cache emptied every {every}"),
            None if self.chip_costs => ", with a chip's costs".into(),
            None => String::new(),
        }
    }
}
