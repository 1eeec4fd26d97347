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
    settings::{OutputKind, Settings, StripSettings, max_leds},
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
    first_universe: u16,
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
    write!(out, r#""outputs":{outputs},"max_leds":{}}}"#, max_leds(chip))?;
    Ok(Rest::Done)
}

pub fn settings(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    let Settings { lights_locked, strip, first_universe, .. } = *settings;
    let StripSettings { pin, output, leds, model, order, max_ma } = strip;
    let (output, model, order) = (output.id(), model.id(), AsText(order));
    let shown =
        ShownSettings { lights_locked, pin, output, leds, model, order, max_ma, first_universe };
    write!(out, "{}", Members(shown))
}
