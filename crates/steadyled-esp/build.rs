//! Turns the chosen chip's row of `steadyled`'s table into `cfg`s, and into esp-hal's names.

use std::{env, fs, path::PathBuf};

use steadyled::{Chip, port::facts::Facts};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_on =
        |chip: &&Chip| env::var_os(format!("CARGO_FEATURE_{}", chip.id().to_uppercase())).is_some();
    let Some(&chip) = Chip::ALL.iter().find(is_on) else {
        let ids: Vec<_> = Chip::ALL.iter().map(|chip| chip.id()).collect();
        return println!("cargo::error=steadyled-esp needs one of the features {}", ids.join(", "));
    };
    let facts = chip.facts();

    for (name, holds) in [
        ("multi_core", facts.cores > 1),
        // `wfi` ends at an interrupt even in a critical section, where Xtensa's `waiti` would end
        // the section. A second core would be kept out, and may be the one with the handler.
        ("sleeps_while_waiting", !facts.is_xtensa() && facts.cores == 1),
        ("has_float_registers", env::var("TARGET").is_ok_and(|it| it.starts_with("riscv32imaf"))),
        ("ram_is_cached", facts.ram_cache.is_some()),
        ("rmt_has_dma", facts.rmt.dma_channel.is_some()),
        ("dma_reaches_psram", facts.dma_reaches_psram),
        ("has_sixteen_lanes", facts.lanes.as_ref().is_some_and(|bus| bus.widest == 16)),
        ("spi_done_in_slave_register", facts.spi.done_in_slave_register),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }

    let signals = |kind: &str, count: u8| -> String {
        (0..count).map(|channel| format!("{kind}::RMT_SIG_{channel}, ")).collect()
    };
    let outputs = signals("OutputSignal", facts.rmt.senders);
    let inputs = signals("InputSignal", facts.rmt.blocks - facts.rmt.first_receiver());
    let spis: String = (facts.spi.units.iter().enumerate())
        .map(|(index, (spi, data))| format!("$each!({spi}, {data}, {index}); "))
        .collect();
    let dma = facts.spi.dma_channel;
    let code = format!(
        "/// The chip that the features name.
        pub const CHIP: Chip = Chip::{chip:?};
        /// By sending channel.
        pub const RMT_OUTPUTS: &[OutputSignal] = &[{outputs}];
        /// By receiving channel, from [`FIRST_RMT_RECEIVER`] on.
        pub const RMT_INPUTS: &[InputSignal] = &[{inputs}];
        macro_rules! for_each_spi {{ ($each:ident) => {{ {spis} }}; }}
        pub(crate) use for_each_spi;
        /// Takes a DMA channel for `SPI2` from esp-hal's peripherals, whatever the chip calls it.
        /// `spi2_dma!(&mut p)` borrows it.
        #[macro_export]
        macro_rules! spi2_dma {{
            (&mut $peripherals:ident) => {{ $peripherals.{dma}.reborrow() }};
            ($peripherals:ident) => {{ $peripherals.{dma} }};
        }}"
    );
    let code = code + &lanes(facts);
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(folder.join("chip.rs"), code).expect("cargo's folder can be written");
}

/// Chooses the file that drives the chip's bus for lanes, and returns the code with its names.
fn lanes(facts: &Facts) -> String {
    let (kind, lines) = facts.lanes.as_ref().map_or(("none", 0), |bus| (bus.kind, bus.widest));
    let numbered = |name: &str, count: u8| (0..count).map(|line| format!("{name}{line}")).collect();
    let spi_dma = facts.spi.dma_channel;
    let (bus, dma, signals): (_, _, Vec<String>) = match kind {
        "parl_io" => ("PARL_IO", "DMA_CH0", numbered("PARL_TX_DATA", lines)),
        "lcd_cam" => ("LCD_CAM", "DMA_CH0", numbered("LCD_DATA_", lines)),
        "i2s" => ("I2S1", "DMA_I2S1", numbered("I2S1O_DATA_", 24)),
        "quad_spi" => {
            ("SPI2", spi_dma, ["FSPID", "FSPIQ", "FSPIWP", "FSPIHD"].map(Into::into).into())
        }
        _ => ("SPI2", spi_dma, Vec::new()),
    };
    let kinds = r#""parl_io", "lcd_cam", "i2s", "quad_spi", "none""#;
    println!("cargo::rustc-check-cfg=cfg(lane_bus, values({kinds}))");
    println!("cargo::rustc-cfg=lane_bus=\"{kind}\"");
    let signals: String = signals.iter().map(|name| format!("OutputSignal::{name}, ")).collect();
    format!(
        "
        /// The peripheral that sends lanes: `PARL_IO`, `LCD_CAM`, `I2S1` or `SPI2`, by the chip. On
        /// a chip without lanes it is `SPI2`, which set-up refuses.
        pub type LaneBus<'d> = esp_hal::peripherals::{bus}<'d>;
        #[cfg(not(lane_bus = \"none\"))]
        pub const LANE_SIGNALS: &[OutputSignal] = &[{signals}];
        /// Takes the [`LaneBus`] and a DMA channel for it from esp-hal's peripherals, whatever the
        /// chip calls them. `lanes_bus!(&mut p)` borrows them.
        #[macro_export]
        macro_rules! lanes_bus {{
            (&mut $peripherals:ident) => {{ ($peripherals.{bus}.reborrow(), $peripherals.{dma}.reborrow()) }};
            ($peripherals:ident) => {{ ($peripherals.{bus}, $peripherals.{dma}) }};
        }}"
    )
}
