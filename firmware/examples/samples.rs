//! The manual's code samples, for `cargo xtask test riscv` to compile. None of them is run.
//!
//! `xtask/tests/manual` finds each Rust block of the manual here, line for line.
#![no_std]
#![allow(
    dead_code,
    unused_mut,
    unused_variables,
    reason = "a sample stops where its point is made"
)]

use embassy_time::Instant;
use esp_hal::{Blocking, peripherals::Peripherals, spi::master::Spi};
use esp_println::println;
use steadyled_esp::{effects::*, *};

/// Whatever a sample's `?` returns.
struct Failed;

impl<E: core::error::Error> From<E> for Failed {
    fn from(_: E) -> Self {
        Self
    }
}

type Outcome = Result<(), Failed>;
type PlainStrip = RmtStrip<'static, 'static>;

const CONFIG: StripConfig = StripConfig::new(256);

fn readme(p: Peripherals) -> Outcome {
    let rmt = Rmt::new(p.RMT)?;
    let mut pixels = [0; 3 * 8];
    let mut strip = rmt.strip(p.GPIO4, StripConfig::new(8), RmtConfig::new(), &mut pixels)?;
    strip.set_pixel(0, Rgb::RED)?;
    strip.refresh()?;
    Ok(())
}

fn several_strips(p: Peripherals, rmt: Rmt<'static>) -> Outcome {
    let (short, long) = (StripConfig::new(30), StripConfig::new(144));
    let shared = RmtConfig::new().with_strips(2);
    let mut a = rmt.strip(p.GPIO4, short, shared, static_buffer!(3 * 30))?;
    let mut b = rmt.strip(p.GPIO5, long, shared, static_buffer!(3 * 144))?;
    refresh_together(&mut [&mut a, &mut b])?;
    Ok(())
}

fn double_buffering(strip: PlainStrip) -> Outcome {
    let mut strip = strip.double_buffered(static_buffer!(CONFIG.buffer_len()))?;
    Ok(())
}

fn pipeline(strip: PlainStrip) -> Outcome {
    const LOOK: Pipeline = Pipeline::new().with_gamma(&Gamma::G2_2).with_max_ma(2000);
    let mut strip = strip.with_pipeline(LOOK, static_buffer!(CONFIG.buffer_len()))?;
    strip.fill(Rgb::WHITE)?;
    strip.refresh()?;
    println!("{} mA", strip.estimated_ma());
    strip.set_pipeline(LOOK.with_brightness(20))?;
    Ok(())
}

fn one_supply(
    [left, right]: [PlainStrip; 2],
    [left_wire, right_wire]: [&'static mut [u8]; 2],
) -> Outcome {
    static SUPPLY: PowerBudget = PowerBudget::new(1000);
    let mut left = left.with_pipeline(Pipeline::new().with_budget(&SUPPLY), left_wire)?;
    let mut right = right.with_pipeline(Pipeline::new().with_budget(&SUPPLY), right_wire)?;
    Ok(())
}

fn smart_leds(p: Peripherals, colors: &[smart_leds::RGB8]) -> Outcome {
    use smart_leds::{SmartLedsWrite, brightness, gamma};

    const CONFIG: StripConfig = StripConfig::new(30);
    let buffer = static_buffer!(CONFIG.buffer_len());
    let mut leds = Rmt::new(p.RMT)?.strip(p.GPIO4, CONFIG, RmtConfig::new(), buffer)?;

    leds.write(brightness(gamma(colors.iter().copied()), 32))?;
    Ok(())
}

async fn effect(mut strip: PlainStrip) -> Outcome {
    use steadyled_esp::effects::{Builtin, Palette, Params};

    let params = Params::new().with_speed(100).with_palette(Palette::Ocean);
    loop {
        strip.draw(&Builtin::Noise, &params, Instant::now().as_millis())?;
        strip.refresh_async().await?;
    }
}

fn cross_fade(mut strip: PlainStrip, params: Params, now_ms: u64) -> Outcome {
    let fade = CrossFade::new((Builtin::Fire, params), (Builtin::Rainbow, params), now_ms, 700);
    strip.draw(&fade, &params, now_ms + 350)?; // half of each
    Ok(())
}

struct Dot;

impl Effect for Dot {
    fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
        let at = params.phase(time_ms, 2000).of(canvas.width()); // once a frame
        let [dot, background, _] = params.colors();
        canvas.paint(|x, _y| if x == at { dot } else { background }) // for each LED
    }
}

fn layout(mut strip: PlainStrip) -> Outcome {
    const PANEL: Layout = Layout::matrix(16, 16).serpentine();

    let mut panel = strip.view(PANEL)?;
    panel.fill_with(|x, y| Hsv::new(10 * (x + y) as u16, 255, 40))?;
    panel.set_pixel(15, 0, Rgb::WHITE)?;
    strip.refresh()?;
    Ok(())
}

fn walls([mut strip, mut top, mut bottom]: [PlainStrip; 3], now_ms: u64) -> Outcome {
    const PANEL: Layout = Layout::matrix(8, 8).serpentine();
    const WALL: Tiles = Tiles::new(PANEL, Layout::matrix(4, 2).serpentine());
    strip.draw_on(WALL, &Builtin::Fire, &Params::new(), now_ms)?; // 32 x 16

    const X: u16 = Map::GAP;
    const RING: Map = Map::new(4, &[X, 0, 1, X, 7, X, X, 2, 6, X, X, 3, X, 5, 4, X]);

    Wall::new([&mut top, &mut bottom]).draw_on(WALL, &Builtin::Fire, &Params::new(), now_ms)?;
    top.refresh()?;
    bottom.refresh()?;
    Ok(())
}

fn spi(p: Peripherals) -> Outcome {
    const CONFIG: StripConfig = StripConfig::new(300);
    let (pixels, frame) = (static_buffer!(CONFIG.buffer_len()), frame_buffer!(CONFIG.spi_words()));
    let mut strip = spi_strip(p.SPI2, p.DMA_CH0, p.GPIO4, CONFIG, pixels, frame)?;
    Ok(())
}

fn rmt_with_dma(p: Peripherals, rmt: Rmt<'static>) -> Outcome {
    let pixels = static_buffer!(CONFIG.buffer_len());
    let frame = frame_buffer!(CONFIG.rmt_dma_words());
    let mut strip = rmt.dma_strip(p.DMA_CH0, p.GPIO4, CONFIG, RmtConfig::new(), pixels, frame)?;
    Ok(())
}

fn lanes(p: Peripherals) -> Outcome {
    const LANES: Lanes = Lanes::repeat(StripConfig::new(300), 4);
    let pixels = static_buffer!(LANES.buffer_len());
    let frame = frame_buffer!(LANES.frame_words(CHIP));
    let (bus, dma) = lanes_bus!(p);
    let pins = [p.GPIO0.into(), p.GPIO1.into(), p.GPIO4.into(), p.GPIO5.into()];
    let mut strip = lanes_strip(bus, dma, pins, LANES, pixels, frame)?.double_buffered();
    strip.fill(Rgb::BLUE)?;
    strip.view(LANES.lane(2))?.fill(Rgb::RED)?;
    strip.refresh()?;
    Ok(())
}

fn any_bus(bus: Spi<'static, Blocking>) -> Outcome {
    const BUS: SpiBusConfig = SpiBusConfig::new(3_200_000).with_max_transfer(4_092);
    let pixels = static_buffer!(CONFIG.buffer_len());
    let frame = frame_buffer!(BUS.frame_words(&CONFIG));
    let mut strip = Strip::on_spi_bus(bus, CONFIG, BUS, pixels, frame)?;
    Ok(())
}

fn send_pulses(p: Peripherals, rmt: Rmt<'static>) -> Outcome {
    let config = PulseConfig::new().with_divider(2).with_unit(Unit::Ticks);
    let mut sender = rmt.pulse_sender(p.GPIO5, config, pulse_buffer!(64))?;
    sender.send([(true, 50), (false, 50), (true, 100_000)])?;
    Ok(())
}

fn receive_pulses_and_infrared(p: Peripherals, rmt: Rmt<'static>) -> Outcome {
    let mut receiver = rmt.pulse_receiver(p.GPIO6, ReceiverConfig::new(), pulse_buffer!(80))?;
    for (high, ns) in receiver.receive()? {
        println!("{high} {ns}");
    }

    use steadyled_esp::nec::{self, Code, Message};

    let config = PulseConfig::new().with_carrier(nec::CARRIER_HZ, 33);
    let mut led = rmt.pulse_sender(p.GPIO7, config, pulse_buffer!(80))?;
    led.send(Message::new(0x00, 0x45).pulses())?; // or Message::extended(0xea41, 0x48)
    led.send(Code::Repeat.pulses())?; // the key is still held

    if let Some(Code::Message(message)) = nec::decode(receiver.receive()?).next() {
        println!("{:#x} {:#x}", message.address(), message.command());
    }
    Ok(())
}

fn from_led_strip(p: Peripherals) -> Outcome {
    const CONFIG: StripConfig = StripConfig::new(1).with_order(ColorOrder::RGB);
    let ticks = RmtConfig::new().with_tick_rate_hz(10_000_000);
    let mut pixels = [0; CONFIG.buffer_len()];
    let mut strip = Rmt::new(p.RMT)?.strip(p.GPIO21, CONFIG, ticks, &mut pixels)?;
    strip.set_pixel(0, Rgb::new(255, 0, 0))?;
    strip.refresh()?;
    Ok(())
}

fn from_rmt_items(p: Peripherals) -> Outcome {
    const CONFIG: StripConfig = StripConfig::new(8).with_model(Model::Ws2812b);
    let ticks = RmtConfig::new().with_divider(2);
    let mut pixels = [0; CONFIG.buffer_len()];
    let mut strip = Rmt::new(p.RMT)?.strip(p.GPIO4, CONFIG, ticks, &mut pixels)?;
    strip.send_raw(&[0x00, 0xff, 0x00])?; // green, red and blue of the first LED
    Ok(())
}

fn counters(strip: PlainStrip) {
    println!("{:?}", strip.stats());
}

#[embassy_executor::task]
async fn glow(mut strip: AnyStrip) {
    strip.fill(Rgb::GREEN).unwrap();
    strip.refresh_async().await.unwrap();
}
