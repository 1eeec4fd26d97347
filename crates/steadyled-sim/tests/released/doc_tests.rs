//! The doc tests, each named after its file.
#![allow(dead_code, unused_variables, clippy::all, reason = "doc tests are not linted")]

#[test]
fn sim_board() -> Result<(), impl std::fmt::Debug> {
    use steadyled::{Chip, ColorOrder, Model, Rgb, RmtConfig, StripConfig};
    use steadyled_sim::{Stalls, VirtualBoard, VirtualStrip};
    use steadyled_wave::{MICROSECOND, MILLISECOND};

    let stalls = Stalls::periodic(100 * MICROSECOND, MILLISECOND)?;
    let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
    let mut pixels = [0; 300];
    let mut strip = board.rmt_strip(4, StripConfig::new(100), RmtConfig::new(), &mut pixels)?;
    strip.fill(Rgb::RED)?;
    strip.refresh()?;

    let leds = VirtualStrip::new(Model::Ws2812b, ColorOrder::GRB, 100);
    let latches = leds.watch(&board.recording().pins[0]);
    assert!(leds.colors(&latches[0]).all(|color| color == [255, 0, 0, 0]));
    Ok::<(), Box<dyn std::error::Error>>(())
}

fn sim_emulator() -> Result<(), impl std::fmt::Debug> {
    use steadyled_sim::emulator::{Emulator, Firmware};

    let firmware = Firmware::parse(&std::fs::read("blink.elf")?)?;
    let mut emulator = Emulator::new(&firmware);
    emulator.run_until(5 * steadyled_wave::SECOND)?;
    for line in emulator.recording().log {
        println!("{:?}", line.text);
    }
    Ok::<(), Box<dyn std::error::Error>>(())
}

#[test]
fn wave_lib() {
    use steadyled_wave::{MILLISECOND, NANOSECOND, Options, Waveform, analyze};

    let mut line = Waveform::new("GPIO4", false);
    for bit in 0..24 {
        let rise = MILLISECOND + bit * 1250 * NANOSECOND;
        line.set_level(rise, true);
        line.set_level(rise + if bit < 8 { 650 } else { 300 } * NANOSECOND, false);
    }
    line.extend_to(2 * MILLISECOND);

    let analysis = analyze(&line, &Options::default().with_leds(1));
    assert_eq!(analysis.frames[0].bytes, [0xff, 0, 0]);
    assert!(analysis.findings.is_empty());
}

#[test]
fn wave_span() {
    use steadyled_wave::{NANOSECOND, Span};

    assert_eq!(Span(1250 * NANOSECOND).to_string(), "1250 ns");
    assert_eq!(Span(13_500 * NANOSECOND).to_string(), "13.5 us");
}

#[test]
fn steadyled_buffers() {
    use steadyled::{StripConfig, static_buffer};

    const CONFIG: StripConfig = StripConfig::new(300);
    let pixels: &'static mut [u8] = static_buffer!(CONFIG.buffer_len());
    assert_eq!(pixels.len(), 900);
}

#[test]
fn steadyled_buffers_2() {
    use steadyled::{StripConfig, frame_buffer};

    const CONFIG: StripConfig = StripConfig::new(300);
    let frame: &'static mut [u32] = frame_buffer!(CONFIG.spi_words());
    assert_eq!(frame.len(), 931);
}

#[test]
fn steadyled_config() {
    use steadyled::{ColorOrder, Model, StripConfig};

    let config = StripConfig::new(60).with_model(Model::Ws2814).with_order(ColorOrder::WRGB);
    assert_eq!(config.buffer_len(), 240);
}

#[test]
fn steadyled_effects_fade() {
    use steadyled::effects::{Builtin, CrossFade, Params};

    let (fire, rainbow) = ((Builtin::Fire, Params::new()), (Builtin::Rainbow, Params::new()));
    let fade = CrossFade::new(fire, rainbow, 5000, 700);
    assert!(fade.is_over(5700));
}

#[test]
fn steadyled_effects() {
    use steadyled::effects::{Builtin, Palette, Params};
    use steadyled::{BlockingOutput, Error, Strip};

    fn show(strip: &mut Strip<'_, impl BlockingOutput>, now_ms: u64) -> Result<(), Error> {
        let params = Params::new().with_speed(100).with_palette(Palette::Ocean);
        strip.draw(&Builtin::Noise, &params, now_ms)?;
        strip.refresh()
    }
}

#[test]
fn steadyled_effects_2() {
    use steadyled::Error;
    use steadyled::effects::{Canvas, Effect, Params};

    /// One dot, which crosses the strip every two seconds.
    struct Dot;

    impl Effect for Dot {
        fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
            let at = params.phase(time_ms, 2000).of(canvas.width());
            let [dot, background, _] = params.colors();
            canvas.paint(|x, _y| if x == at { dot } else { background })
        }
    }
}

#[test]
fn steadyled_gate() {
    fn write_sector() {}
    async fn save(gate: &steadyled::FlashGate) {
        gate.run(|| write_sector()).await;
    }
}

#[test]
fn steadyled_interop_smart_leds() {
    use smart_leds_trait::{RGBW, SmartLedsWrite, White};
    use steadyled::{BlockingOutput, Error, Strip};

    fn glow(strip: Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
        let mut leds = strip.into_smart_leds::<RGBW<u8>>();
        leds.write([RGBW { r: 9, g: 0, b: 0, a: White(40) }])
    }
}

#[test]
fn steadyled_layout() {
    use steadyled::Layout;

    // 10 11 12
    // 15 14 13
    const PANEL: Layout = Layout::matrix(3, 2).serpentine().starting_at(10);
    assert_eq!(PANEL.index(0, 1), Some(15));
    assert_eq!(PANEL.index(3, 0), None);
}

#[test]
fn steadyled_lib() {
    use steadyled::{BlockingOutput, Error, Hsv, Rgb, Strip};

    fn greet(strip: &mut Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
        strip.fill(Hsv::new(210, 255, 40))?;
        strip.set_pixel(0, Rgb::new(255, 0, 0))?;
        strip.refresh()
    }
}

#[test]
fn steadyled_nec() {
    use steadyled::nec::{self, Code, Message};

    let press = Code::Message(Message::new(0x00, 0x45));
    let held = press.pulses().chain(Code::Repeat.pulses());
    assert!(nec::decode(held).eq([press, Code::Repeat]));
}

#[test]
fn steadyled_order() {
    use steadyled::ColorOrder;

    assert_eq!("grbw".parse(), Ok(ColorOrder::GRBW));
    assert_eq!(ColorOrder::BGR.to_string(), "BGR");
}

#[test]
fn steadyled_pipeline() {
    use steadyled::{Gamma, Pipeline};

    const LOOK: Pipeline =
        Pipeline::new().with_gamma(&Gamma::G2_2).with_brightness(80).with_max_ma(2000);
}

#[test]
fn steadyled_rmt_ticks() -> Result<(), impl std::fmt::Debug> {
    use steadyled::{Chip, Model, Pulse, RmtConfig, StripConfig, Ticks};

    let strip = StripConfig::new(1).with_model(Model::Ws2812b);
    let ticks = Ticks::new(Chip::Esp32c3, 80_000_000, &strip, &RmtConfig::new().with_divider(2))?;
    assert_eq!(Pulse::ALL.map(|pulse| ticks.of(pulse)), [16, 34, 32, 18]);
    Ok::<(), steadyled::ConfigError>(())
}

#[test]
fn steadyled_spi_bus() {
    use embedded_hal::spi::SpiBus;
    use steadyled::{Rgb, SpiBusConfig, Strip, StripConfig};

    const CONFIG: StripConfig = StripConfig::new(8);
    const BUS: SpiBusConfig = SpiBusConfig::new(3_200_000);

    fn light(bus: impl SpiBus) -> Result<(), Box<dyn std::error::Error>> {
        let (mut pixels, mut frame) = ([0; CONFIG.buffer_len()], [0; BUS.frame_words(&CONFIG)]);
        let mut strip = Strip::on_spi_bus(bus, CONFIG, BUS, &mut pixels, &mut frame)?;
        strip.fill(Rgb::RED)?;
        Ok(strip.refresh()?)
    }
}

#[test]
fn steadyled_spi_encoding() -> Result<(), impl std::fmt::Debug> {
    use steadyled::{Model, Pulse, SpiEncoding, StripConfig};

    let encoding = SpiEncoding::new(&StripConfig::new(1))?;
    assert_eq!((encoding.bits(), encoding.clock_hz()), (4, 3_200_000));
    assert_eq!(Pulse::ALL.map(|pulse| encoding.of(pulse)), [1, 3, 2, 2]);
    assert_eq!(SpiEncoding::new(&StripConfig::new(1).with_model(Model::Ws2812b))?.bits(), 3);
    Ok::<(), steadyled::ConfigError>(())
}

#[test]
fn steadyled_view() {
    use steadyled::{BlockingOutput, Error, Layout, Rgb, Strip};

    fn corner(strip: &mut Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
        let mut panel = strip.view(Layout::matrix(16, 16).serpentine())?;
        panel.fill(Rgb::BLACK)?;
        panel.set_pixel(15, 0, Rgb::RED)?;
        strip.refresh()
    }
}
