//! What the device is and can do, in the shapes of WLED's JSON API.

use core::fmt::{self, Write, from_fn};

use embassy_time::Instant;
use steadyled::effects::{Builtin, Controls, Palette};
use steadyled_net::{
    device::PORTAL_ADDRESS,
    http::json::{List, Quoted},
    storage::LONGEST_FILE,
};

use crate::{
    controller::{Controller, VERSION},
    settings::Settings,
    show::Field,
    state::{MOST_SEGMENTS, Size},
};

/// Clients choose what to send by WLED's version and build, so these name the API that we follow.
const API_VERSION: &str = "0.14.0";
pub const API_BUILD: u32 = 2_310_130;

/// Bit 0 is colour, bit 1 is white, and bit 2 the temperature of the white.
fn capabilities(settings: &Settings) -> u8 {
    let of_output = |order: steadyled::ColorOrder| {
        let has = [!order.is_white_only(), order.has_white(), order.cold_position().is_some()];
        has.into_iter().rfold(0, |bits, has| bits << 1 | u8::from(has))
    };
    settings.outputs().fold(0, |bits, output| bits | of_output(output.order))
}

fn write_leds(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (settings, health) = (controller.settings.get(), controller.health.get());
    let (lc, segments) = (capabilities(&settings), controller.state.with(|it| it.segments.len()));
    write!(
        out,
        concat!(
            r#"{{"count":{leds},"pwr":{ma},"fps":{fps},"maxpwr":{max_ma},"maxseg":{most},"#,
            r#""seglc":{seglc},"lc":{lc},"rgbw":{white},"wv":{white},"cct":{cct}"#,
        ),
        leds = settings.leds(),
        ma = health.estimated_ma,
        fps = health.frames_a_second,
        max_ma = settings.strip.max_ma,
        most = MOST_SEGMENTS,
        seglc = List(core::iter::repeat_n(lc, segments)),
        lc = lc,
        white = settings.has_white(),
        cct = lc & 4 != 0,
    )?;
    if let Size { width, height: height @ 2.. } = Field::of(&settings).size {
        write!(out, r#","matrix":{{"w":{width},"h":{height}}}"#)?;
    }
    out.write_char('}')
}

/// `opt` names a file system and no updates, or clients would offer WLED's own releases.
pub fn write(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (now, device, presets) = (Instant::now(), controller.device, controller.presets.borrow());
    let name = device.settings.with(|settings| settings.name.clone());
    let (address, rssi) = device.network.with(|network| (network.address, network.rssi));
    let source = controller.live.with(|live| live.current(now).map(|(_, source)| source));
    write!(
        out,
        concat!(
            r#"{{"ver":"{api}","vid":{build},"leds":{leds},"str":false,"name":{name},"#,
            r#""udpport":{udp_port},"live":{live},"liveseg":-1,"lm":"{lm}","lip":"{lip}","#,
            r#""ws":{ws},"fxcount":{effects},"palcount":{palettes},"cpalcount":0,"ndc":-1,"#,
            r#""wifi":{{"rssi":{rssi},"signal":{signal}}},"#,
            r#""fs":{{"u":{used},"t":{room},"pmt":{stamp}}},"#,
            r#""opt":8,"arch":"{arch}","core":"steadyled {version}","uptime":{uptime},"#,
            r#""brand":"WLED","product":"steadyled","mac":"{mac}","ip":"{ip}"}}"#,
        ),
        api = API_VERSION,
        build = API_BUILD,
        leds = from_fn(|f| write_leds(controller, f)),
        name = Quoted(name),
        udp_port = udp_port(controller),
        live = source.is_some() || controller.running.borrow().stream.is_awaited,
        lm = source.map_or("", |source| source.protocol),
        lip = from_fn(|f| source.map_or(Ok(()), |source| write!(f, "{}", source.address))),
        ws = device.websockets.get(),
        effects = Builtin::ALL.len(),
        palettes = Palette::ALL.len(),
        rssi = rssi.unwrap_or(0),
        signal = rssi.map_or(0, |rssi| (2 * (i16::from(rssi) + 100)).clamp(0, 100)),
        used = presets.file().len().div_ceil(1024),
        room = LONGEST_FILE.div_ceil(1024),
        stamp = presets.stamp(),
        arch = device.identity.chip.id(),
        version = VERSION,
        uptime = now.as_secs(),
        mac = from_fn(|f| device.identity.mac.iter().try_for_each(|byte| write!(f, "{byte:02x}"))),
        ip = address.unwrap_or(PORTAL_ADDRESS),
    )
}

/// Where WLED's own UDP protocols are taken.
pub fn udp_port(controller: &Controller<'_>) -> u16 {
    controller.live.with(|live| live.wled_port)
}

pub fn effects(_: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", List(Builtin::ALL.iter().map(|effect| Quoted(effect.name()))))
}

/// Sliders, colours, palette and dimensions. A `!` is a control with its usual label, and a gap is
/// one to hide.
pub fn effect_controls(_: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let describe = |effect: &Builtin| {
        let Controls { speed, intensity, colors, palette, matrix, .. } = effect.controls();
        let shown = |is_shown| if is_shown { "!" } else { "" };
        let (speed, [main, background, accent], palette) =
            (shown(speed), colors.map(shown), shown(palette));
        let (intensity, dimensions) = (intensity.unwrap_or(""), if matrix { 12 } else { 1 });
        from_fn(move |f| {
            write!(
                f,
                r#""{speed},{intensity};{main},{background},{accent};{palette};{dimensions}""#
            )
        })
    };
    write!(out, "{}", List(Builtin::ALL.iter().map(describe)))
}

pub fn palettes(_: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", List(Palette::ALL.iter().map(|palette| Quoted(palette.name()))))
}
