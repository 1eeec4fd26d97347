//! What a maker wires up beside a strip: buttons, a knob, an I2C sensor, a dimmed lamp, a UART.
//!
//! Each press of GPIO9 shows the knob on GPIO2 as red, in tenths of a volt. After two, the presses
//! of GPIO10 that a handler has counted are printed. GPIO10 held down then sends the chip to sleep.
#![no_std]
#![no_main]

use core::cell::RefCell;

use critical_section::Mutex;
use embassy_executor::Spawner;
use esp_hal::{
    analog::adc::{Adc, AdcCalBasic, AdcCalCurve, AdcCalLine, AdcConfig, Attenuation::_11dB},
    gpio::{DriveMode, Event, Input, InputConfig, Io, Pull},
    i2c::master::I2c,
    ledc::{
        LSGlobalClkSource, Ledc, LowSpeed,
        channel::{self, ChannelIFace},
        timer::{self, TimerIFace},
    },
    peripherals::{GPIO7, LEDC},
    rng::Rng,
    rtc_cntl::sleep::LowPower,
    time::{Duration, Instant, Rate},
    timer::{OneShotTimer, timg::TimerGroup},
    tsens::TemperatureSensor,
    uart::UartTx,
};
use esp_println::println;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
use steadyled_firmware::{halt, init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(1);
const SENSOR: u8 = 0x76;

static COUNTER: Mutex<RefCell<Option<(Input<'static>, u32)>>> = Mutex::new(RefCell::new(None));

#[esp_hal::handler]
fn count_press() {
    critical_section::with(|cs| {
        if let Some((button, presses)) = COUNTER.borrow_ref_mut(cs).as_mut()
            && button.is_interrupt_set()
        {
            button.clear_interrupt();
            *presses += 1;
        }
    });
}

fn fade(ledc: LEDC<'_>, pin: GPIO7<'_>) {
    let mut ledc = Ledc::new(ledc);
    ledc.set_global_slow_clock(LSGlobalClkSource::APBClk);
    let mut timer = ledc.timer::<LowSpeed>(timer::Number::Timer1);
    let (duty, clock_source) = (timer::config::Duty::Duty5Bit, timer::LSClockSource::APBClk);
    let frequency = Rate::from_khz(250);
    timer.configure(timer::config::Config { duty, clock_source, frequency }).unwrap();
    let mut lamp = ledc.channel(channel::Number::Channel2, pin);
    let drive_mode = DriveMode::PushPull;
    lamp.configure(channel::config::Config { timer: &timer, duty_pct: 10, drive_mode }).unwrap();
    let start = Instant::now();
    lamp.start_duty_fade(0, 100, 8).unwrap();
    while lamp.is_duty_fade_running() {}
    println!("fade: {}", start.elapsed().as_micros());
}

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let mut p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let rmt = or_halt(Rmt::new(p.RMT));
    let pixels = static_buffer!(CONFIG.buffer_len());
    let mut strip = or_halt(rmt.strip(p.GPIO8, CONFIG, RmtConfig::new(), pixels));

    Io::new(p.IO_MUX).set_interrupt_handler(count_press);
    let mut counted = Input::new(p.GPIO10, InputConfig::default().with_pull(Pull::Down));
    critical_section::with(|cs| {
        counted.listen(Event::RisingEdge);
        COUNTER.replace(cs, Some((counted, 0)));
    });

    let mut config = AdcConfig::new();
    let mut raw = config.enable_pin(p.GPIO0, _11dB);
    let mut basic = config.enable_pin_with_cal::<_, AdcCalBasic<_>>(p.GPIO1, _11dB);
    let mut knob = config.enable_pin_with_cal::<_, AdcCalLine<_>>(p.GPIO2, _11dB);
    let mut curve = config.enable_pin_with_cal::<_, AdcCalCurve<_>>(p.GPIO3, _11dB);
    let mut adc = Adc::new(p.ADC1, config);
    println!("raw: {}", until_ready(|| adc.read_oneshot(&mut raw).ok()));
    println!("basic: {}", until_ready(|| adc.read_oneshot(&mut basic).ok()));
    println!("line: {}", until_ready(|| adc.read_oneshot(&mut knob).ok()));
    println!("curve: {}", until_ready(|| adc.read_oneshot(&mut curve).ok()));
    let mut adc = adc.into_async();

    let mut bus = I2c::new(p.I2C0, Default::default()).unwrap().with_sda(p.GPIO5).with_scl(p.GPIO6);
    let start = Instant::now();
    println!("i2c write: {:?}", bus.write(SENSOR, &[0; 40]));
    println!("i2c time: {}", start.elapsed().as_micros());
    println!("i2c read: {:?}", bus.read(SENSOR, &mut [0; 2]));
    let answer = bus.into_async().write_read_async(SENSOR, &[0xd0], &mut [0]).await;
    println!("i2c async: {answer:?}");

    fade(p.LEDC.reborrow(), p.GPIO7.reborrow());

    let mut uart = UartTx::new(p.UART1, Default::default()).unwrap().with_tx(p.GPIO4).into_async();
    uart.write_async(b"uart: hello\n").await.unwrap();
    uart.flush_async().await.unwrap();
    let start = Instant::now();
    OneShotTimer::new(TimerGroup::new(p.TIMG1).timer0).into_async().delay_millis_async(2).await;
    println!("timer: {}", start.elapsed().as_micros());
    let sensor = TemperatureSensor::new(p.TSENS, Default::default()).unwrap();
    println!("celsius: {}", (sensor.get_temperature().to_celsius() + 0.5) as i32);
    println!("random differs: {}", Rng::new().random() != Rng::new().random());

    let mut button = Input::new(p.GPIO9, InputConfig::default().with_pull(Pull::Up));
    for _ in 0..2 {
        button.wait_for_falling_edge().await;
        let pressed = Instant::now();
        let tenths = (adc.read_oneshot(&mut knob).await + 50) / 100;
        strip.fill(Rgb::new(tenths as u8, 0, 0)).unwrap();
        strip.refresh_async().await.unwrap();
        button.wait_for_high().await;
        println!("held: {}", pressed.elapsed().as_micros());
    }

    let (counted, presses) = critical_section::with(|cs| COUNTER.take(cs)).unwrap();
    println!("handler: {presses}");
    println!("done");
    if counted.is_high() {
        let mut power = LowPower::new(p.LPWR);
        power.set_wakeup_deadline(Instant::now() + Duration::from_secs(1));
        power.sleep_deep(Default::default());
    }
    halt()
}

fn until_ready(mut read: impl FnMut() -> Option<u16>) -> u16 {
    loop {
        if let Some(value) = read() {
            return value;
        }
    }
}
