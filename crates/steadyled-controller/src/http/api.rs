//! The controller's part of our own routes.

use core::fmt::{self, Write};

use embassy_time::Instant;
use steadyled::{Chip, ColorOrder, Model};

use steadyled_net::http::{
    json::{List, OrNull, Quoted, comma},
    response::Rest,
};

use crate::{
    controller::Controller,
    settings::{OutputKind, Settings, max_leds},
};

pub fn status(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (settings, health) = (controller.settings.get(), controller.health.get());
    write!(out, r#","lights_locked":{},"#, settings.lights_locked)?;
    write!(
        out,
        concat!(
            r#""health":{{"fps":{},"frames":{},"resends":{},"failures":{},"#,
            r#""margin_us":{},"ma":{},"max_ma":{}}},"#,
        ),
        health.frames_a_second,
        health.stats.frames,
        health.stats.resends,
        health.stats.failures,
        OrNull(health.stats.worst_margin_us),
        health.estimated_ma,
        settings.strip.max_ma,
    )?;
    match controller.live.with(|live| live.current(Instant::now()).map(|(_, source)| source)) {
        Some(live) => {
            write!(out, r#""live":{{"protocol":"{}","address":"{}"}}"#, live.protocol, live.address)
        }
        None => out.write_str(r#""live":null"#),
    }
}

/// A part for each model.
pub fn choices(chip: Chip, index: usize, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    if index == 0 {
        out.write_str(r#"{"models":["#)?;
    }
    if let Some(model) = Model::ALL.get(index) {
        let (id, name, order) = (model.id(), Quoted(model), model.order());
        write!(out, r#"{}{{"id":"{id}","name":{name},"order":"{order}"}}"#, comma(index))?;
        return Ok(Rest::More);
    }
    let orders = List(ColorOrder::ALL.iter().map(Quoted));
    let outputs = List(OutputKind::ALL.into_iter().map(OutputKind::id).map(Quoted));
    write!(out, r#"],"orders":{orders},"outputs":{outputs},"max_leds":{}}}"#, max_leds(chip))?;
    Ok(Rest::Done)
}

pub fn settings(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    write!(
        out,
        concat!(
            r#","lights_locked":{},"pin":{},"output":"{}","leds":{},"#,
            r#""model":"{}","order":"{}","max_ma":{},"first_universe":{}"#,
        ),
        settings.lights_locked,
        settings.strip.pin,
        settings.strip.output.id(),
        settings.strip.leds,
        settings.strip.model.id(),
        settings.strip.order,
        settings.strip.max_ma,
        settings.first_universe,
    )
}
