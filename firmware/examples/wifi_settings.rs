//! A program with its own settings and routes.
#![no_std]
#![no_main]

use core::fmt::Write;

use embassy_executor::Spawner;
use serde::{Deserialize, Serialize};
use steadyled_wifi::{Route, Settings};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Look {
    brightness: u8,
    mirrored: bool,
}

impl Settings for Look {
    fn check(&self) -> Result<(), &'static str> {
        if self.brightness > 200 { Err("the supply allows a brightness of 200") } else { Ok(()) }
    }
}

const ROUTES: &[Route<Look>] = &[
    Route::get("/level", |_, look, reply| Ok(write!(reply, "{}", look.get().brightness)?)),
    Route::post("/level", |request, look, _| {
        let level = request.query("to")?;
        look.update(|look| look.brightness = level);
        Ok(())
    }),
];

#[esp_rtos::main]
async fn main(spawner: Spawner) -> ! {
    steadyled_wifi::start!(spawner, settings: Look, routes: ROUTES => wifi, _p);
    let mut look = wifi.settings().get();
    loop {
        look = wifi.settings().changed_from(&look).await;
        log::info!("the brightness is {}", look.brightness);
    }
}
