//! The controller's part of our own routes.

use core::{
    fmt::{self, Write},
    net::IpAddr,
};

use embassy_time::Instant;
use serde::Serialize;
use steadyled::{Chip, ColorOrder, Model};
use steadyled_net::http::{
    json::{AsText, Json, List, Members, Quoted, comma},
    response::Rest,
};

use crate::{
    controller::Controller,
    settings::{
        Grid, Matrix, OutputKind, Settings, StripSettings, longest_strip, max_leds, max_outputs,
    },
};

#[derive(Serialize)]
struct Status {
    lights_locked: bool,
    health: Health,
    live: Option<Live>,
}

#[derive(Serialize)]
struct Health {
    fps: u16,
    frames: u32,
    resends: u32,
    failures: u32,
    margin_us: Option<u32>,
    ma: u32,
    max_ma: u32,
}

#[derive(Serialize)]
struct Live {
    protocol: &'static str,
    address: AsText<IpAddr>,
}

#[derive(Serialize)]
struct ModelChoice {
    id: &'static str,
    name: AsText<Model>,
    order: AsText<ColorOrder>,
}

#[derive(Serialize)]
struct ShownSettings {
    lights_locked: bool,
    pin: u8,
    output: &'static str,
    leds: u16,
    model: &'static str,
    order: AsText<ColorOrder>,
    max_ma: u32,
    matrix: Option<ShownMatrix>,
    boot_preset: u8,
    first_universe: u16,
    artnet_universe: u16,
    universe_size: u16,
    first_channel: u32,
}

#[derive(Serialize)]
struct ShownOutput {
    pin: u8,
    leds: u16,
    order: AsText<ColorOrder>,
}

#[derive(Serialize)]
struct ShownMatrix {
    panel: ShownGrid,
    panels: ShownGrid,
    odd_rows_turned: bool,
}

#[derive(Serialize)]
struct ShownGrid {
    width: u16,
    height: u16,
    start: &'static str,
    vertical: bool,
    serpentine: bool,
}

impl ShownMatrix {
    fn of(Matrix { panel, panels, odd_rows_turned }: Matrix) -> Self {
        let [panel, panels] = [panel, panels].map(|grid| {
            let Grid { width, height, start, vertical, serpentine } = grid;
            ShownGrid { width, height, start: start.id(), vertical, serpentine }
        });
        Self { panel, panels, odd_rows_turned }
    }
}

pub fn status(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (settings, health) = (controller.settings.get(), controller.health.get());
    let source =
        controller.live.with(|live| live.current(Instant::now()).map(|(_, source)| source));
    let status = Status {
        lights_locked: settings.lights_locked,
        health: Health {
            fps: health.frames_a_second,
            frames: health.stats.frames,
            resends: health.stats.resends,
            failures: health.stats.failures,
            margin_us: health.stats.worst_margin_us,
            ma: health.estimated_ma,
            max_ma: settings.strip.max_ma,
        },
        live: source.map(|it| Live { protocol: it.protocol, address: AsText(it.address) }),
    };
    write!(out, "{}", Members(status))
}

/// A part for each model.
pub fn choices(chip: Chip, index: usize, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    if index == 0 {
        out.write_str(r#"{"models":["#)?;
    }
    if let Some(&model) = Model::ALL.get(index) {
        let choice =
            ModelChoice { id: model.id(), name: AsText(model), order: AsText(model.order()) };
        return write!(out, "{}{}", comma(index), Json(choice)).map(|()| Rest::More);
    }
    let orders = List(ColorOrder::ALL.iter().map(Quoted));
    let more = List(ColorOrder::MORE.iter().map(Quoted));
    let outputs = Json(OutputKind::ALL.map(OutputKind::id));
    write!(out, r#"],"orders":{orders},"more_orders":{more},"#)?;
    write!(out, r#""outputs":{outputs},"max_leds":{},"#, longest_strip(chip))?;
    write!(out, r#""max_outputs":{},"max_total_leds":{}}}"#, max_outputs(chip), max_leds(chip))?;
    Ok(Rest::Done)
}

pub fn settings(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    let StripSettings { pin, output, leds, model, order, max_ma } = settings.strip;
    let shown = ShownSettings {
        lights_locked: settings.lights_locked,
        pin,
        output: output.id(),
        leds,
        model: model.id(),
        order: AsText(order),
        max_ma,
        matrix: settings.matrix.map(ShownMatrix::of),
        boot_preset: settings.boot_preset,
        first_universe: settings.first_universe,
        artnet_universe: settings.artnet_universe,
        universe_size: settings.universe_size,
        first_channel: settings.first_channel,
    };
    let more = settings.more_outputs.iter();
    let more =
        more.map(|it| Json(ShownOutput { pin: it.pin, leds: it.leds, order: AsText(it.order) }));
    write!(out, r#"{},"more_outputs":{}"#, Members(shown), List(more))
}
