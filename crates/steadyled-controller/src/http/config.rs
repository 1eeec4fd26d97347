//! The part of WLED's `/json/cfg` that its clients read. Anyone may, so it has no network and no pins.

use core::fmt::{self, Write};

use embassy_time::Duration;
use steadyled::ColorOrder;
use steadyled_net::http::{json::Quoted, response::Rest};

use super::{cursor::Cursor, info};
use crate::{controller::Controller, e131, live};

/// WLED's numbers for the kind of LED, and for the order of its colours.
fn kind_and_order(order: ColorOrder) -> (u8, u8) {
    let kind = match order.channels() {
        _ if order.is_white_only() => 19,
        3 => 22,
        4 => 30,
        _ => 32,
    };
    let [r, g, b] = order.rgb_positions();
    let order = match (r < g, r < b, g < b) {
        (false, true, _) => 0,
        (true, _, true) => 1,
        (true, false, _) => 2,
        (true, true, false) => 3,
        (false, false, false) => 4,
        (false, false, true) => 5,
    };
    (kind, order)
}

/// The start, and then a part for each output.
pub fn write(
    controller: &Controller<'_>,
    cursor: &mut Cursor,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let (settings, device) = (controller.settings.get(), controller.device);
    let Some(at) = cursor.next_step().checked_sub(1) else {
        let (host, name) = (device.host_name(), device.settings.with(|it| it.name.clone()));
        let (build, name, leds) = (info::API_BUILD, Quoted(name), settings.leds());
        write!(out, r#"{{"rev":[1,0],"vid":{build},"id":{{"mdns":"{host}","name":{name}}},"#)?;
        let max_ma = settings.strip.max_ma;
        write!(out, r#""hw":{{"led":{{"total":{leds},"maxpwr":{max_ma},"rgbwm":255,"ins":["#)?;
        return Ok(Rest::More);
    };
    if let Some(output) = settings.outputs().nth(at) {
        let start: usize = settings.outputs().take(at).map(|it| usize::from(it.leds)).sum();
        let (leds, (kind, order)) = (output.leds, kind_and_order(output.order));
        write!(out, r#"{}{{"start":{start},"len":{leds},"pin":[],"#, cursor.comma())?;
        write!(out, r#""order":{order},"rev":false,"skip":0,"type":{kind}}}"#)?;
        return Ok(Rest::More);
    }
    let (on, brightness, transition, nightlight) =
        controller.state.with(|it| (it.on, it.brightness, it.transition, it.nightlight));
    write!(
        out,
        concat!(
            r#"]}},"btn":{{"max":0,"ins":[]}}}},"light":{{"gc":{{"bri":1,"col":2.2}},"#,
            r#""tr":{{"mode":true,"dur":{transition}}},"#,
            r#""nl":{{"mode":{mode},"dur":{minutes},"tbri":{target}}}}},"#,
            r#""def":{{"ps":{preset},"on":{on},"bri":{bri}}},"#,
            r#""if":{{"sync":{{"port0":{udp_port},"recv":{{"bri":false,"col":false,"fx":false}},"#,
            r#""send":{{"dir":false}}}},"live":{{"en":true,"port":{port},"mc":true,"#,
            r#""dmx":{{"uni":{universe},"addr":1,"mode":{dmx_mode}}},"timeout":{timeout},"#,
            r#""maxbri":true,"no-gc":true,"offset":0}}}}}}"#,
        ),
        transition = transition,
        mode = nightlight.mode as u8,
        minutes = nightlight.minutes,
        target = nightlight.target,
        preset = settings.boot_preset,
        on = on,
        bri = brightness,
        udp_port = info::udp_port(controller),
        port = e131::PORT,
        universe = settings.first_universe,
        // WLED's "Multi RGBW" and "Multi RGB".
        dmx_mode = if settings.has_white() { 6 } else { 4 },
        timeout = live::TIMEOUT.as_ticks() / Duration::from_millis(100).as_ticks(),
    )?;
    Ok(Rest::Done)
}
