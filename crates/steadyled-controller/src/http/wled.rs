//! The device in the shapes of WLED's JSON API.

use core::fmt::{self, Write, from_fn};

use embassy_time::Instant;
use steadyled::{
    Rgb,
    effects::{Builtin, Palette},
};
use steadyled_net::{
    device::PORTAL_ADDRESS,
    http::{
        json::{List, Quoted, comma},
        response::Rest,
    },
};

use crate::controller::{Controller, VERSION};

/// Clients choose what to send by WLED's version and build, so these name the API that we follow.
const API_VERSION: &str = r#""ver":"0.14.0","vid":2310130"#;

pub fn index_of<T: PartialEq>(all: &[T], one: &T) -> usize {
    all.iter().position(|other| other == one).unwrap_or(0)
}

pub fn state(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (state, strip) =
        (controller.state.get(), controller.settings.with(|settings| settings.strip));
    let channels = strip.order.channels();
    write!(
        out,
        concat!(
            r#"{{"on":{on},"bri":{bri},"transition":{transition},"ps":-1,"pl":-1,"#,
            r#""nl":{{"on":false,"dur":60,"mode":1,"tbri":0,"rem":-1}},"#,
            r#""udpn":{{"send":false,"recv":false,"sgrp":0,"rgrp":0}},"lor":0,"mainseg":0,"#,
            r#""seg":[{{"id":0,"start":0,"stop":{leds},"len":{leds},"grp":1,"spc":0,"of":0,"#,
            r#""on":{on},"frz":false,"bri":255,"cct":127,"col":{col},"fx":{fx},"sx":{sx},"#,
            r#""ix":{ix},"pal":{pal},"sel":true,"rev":{rev},"mi":false}}]}}"#,
        ),
        on = state.on,
        bri = state.brightness,
        transition = state.transition,
        leds = strip.leds,
        col = List(
            state.segments[0]
                .colors
                .iter()
                .map(|c| List([c.r, c.g, c.b, c.w].into_iter().take(channels)))
        ),
        fx = index_of(Builtin::ALL, &state.segments[0].effect),
        sx = state.segments[0].speed,
        ix = state.segments[0].intensity,
        pal = index_of(Palette::ALL, &state.segments[0].palette()),
        rev = state.segments[0].shape.reversed,
    )
}

pub fn info(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let now = Instant::now();
    let (device, strip) = (controller.device, controller.settings.get().strip);
    let name = device.settings.with(|settings| settings.name.clone());
    let (address, rssi) = device.network.with(|network| (network.address, network.rssi));
    let source = controller.live.with(|live| live.current(now).map(|(_, source)| source));
    let (health, white) = (controller.health.get(), strip.order.has_white());
    write!(
        out,
        concat!(
            r#"{{{api},"leds":{{"count":{leds},"pwr":{ma},"fps":{fps},"maxpwr":{max_ma},"#,
            r#""maxseg":1,"seglc":[{lc}],"lc":{lc},"rgbw":{white},"wv":{white},"cct":false}},"#,
            r#""str":false,"name":{name},"udpport":0,"live":{live},"lm":"{lm}","lip":"{lip}","#,
            r#""ws":-1,"fxcount":{effects},"palcount":{palettes},"cpalcount":0,"#,
            r#""wifi":{{"rssi":{rssi},"signal":{signal}}},"fs":{{"u":0,"t":0,"pmt":0}},"#,
            r#""arch":"{arch}","core":"steadyled {version}","uptime":{uptime},"#,
            r#""brand":"WLED","product":"steadyled","mac":"{mac}","ip":"{ip}"}}"#,
        ),
        api = API_VERSION,
        leds = strip.leds,
        ma = health.estimated_ma,
        fps = health.frames_a_second,
        max_ma = strip.max_ma,
        // Bit 0 is colour, and bit 1 is white.
        lc = if white { 3 } else { 1 },
        white = white,
        name = Quoted(name),
        live = source.is_some(),
        lm = source.map_or("", |source| source.protocol),
        lip = from_fn(|f| source.map_or(Ok(()), |source| write!(f, "{}", source.address))),
        effects = Builtin::ALL.len(),
        palettes = Palette::ALL.len(),
        rssi = rssi.unwrap_or(0),
        signal = rssi.map_or(0, |rssi| (2 * (i16::from(rssi) + 100)).clamp(0, 100)),
        arch = device.identity.chip.id(),
        version = VERSION,
        uptime = now.as_secs(),
        mac = from_fn(|f| device.identity.mac.iter().try_for_each(|byte| write!(f, "{byte:02x}"))),
        ip = address.unwrap_or(PORTAL_ADDRESS),
    )
}

pub fn effects(out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", List(Builtin::ALL.iter().map(|effect| Quoted(effect.name()))))
}

/// An empty string stands for the usual controls: speed, intensity, three colours and a palette.
pub fn effect_controls(out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", List(Builtin::ALL.iter().map(|_| Quoted(""))))
}

pub fn palettes(out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", List(Palette::ALL.iter().map(|palette| Quoted(palette.name()))))
}

/// A part for each LED. As in WLED, white is added to the three colours.
pub fn live(
    controller: &Controller<'_>,
    index: usize,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    if index == 0 {
        out.write_str(r#"{"leds":["#)?;
    }
    let leds = controller.settings.with(|settings| settings.leds());
    let shown = controller.shown.borrow().get(index).copied().filter(|_| index < leds);
    let Some(Rgb { r, g, b }) = shown else {
        return out.write_str(r#"],"n":1}"#).map(|()| Rest::Done);
    };
    write!(out, r#"{}"{r:02X}{g:02X}{b:02X}""#, comma(index)).map(|()| Rest::More)
}
