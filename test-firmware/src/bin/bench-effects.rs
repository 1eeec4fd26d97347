//! Steps through the effects on our RMT output, for the benchmark.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_hal::{gpio::AnyPin, timer::timg::TimerGroup};
use steadyled_esp::{
    AsyncOutput, Layout, Rmt, RmtConfig, Strip, StripConfig, effects::Builtin, static_buffer,
};
use steadyled_firmware::{halt, init, or_halt};
use steadyled_test_firmware::bench::PIN;
use steadyled_test_firmware::scenes::{FRAMES, LEDS, MATRIX, PIPELINE, RAINBOW_LEDS, Scene};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(LEDS);

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(PIN) };
    let rmt = or_halt(Rmt::new(p.RMT));
    let pixels = static_buffer!(CONFIG.buffer_len());
    let mut strip = or_halt(rmt.strip(pin, CONFIG, RmtConfig::new(), pixels));
    for scene in Scene::all() {
        play(&mut strip, Layout::line(LEDS), scene).await;
    }

    let mut strip = or_halt(strip.with_pipeline(PIPELINE, static_buffer!(CONFIG.buffer_len())));
    or_halt(strip.reconfigure(StripConfig::new(RAINBOW_LEDS)));
    play(&mut strip, Layout::line(RAINBOW_LEDS), Scene::Effect(Builtin::Rainbow)).await;

    or_halt(strip.reconfigure(CONFIG));
    let mut strip = strip.double_buffered();
    for scene in Scene::all() {
        play(&mut strip, MATRIX, scene).await;
    }
    let _ = strip.flush_async().await;
    halt()
}

async fn play(strip: &mut Strip<'static, impl AsyncOutput>, layout: Layout, scene: Scene) {
    for frame in 0..FRAMES {
        // The benchmark finds failures on the wire.
        let _ = scene.draw(strip, layout, frame);
        let _ = strip.refresh_async().await;
    }
}
