//! The library's real driver on the virtual board, judged by the virtual strip.

mod any;
mod arithmetic;
mod dim_and_white;
mod dma;
mod dma_bus;
mod dma_rmt;
mod dma_spi;
mod double;
mod effects;
mod field_reports;
mod gallery;
mod gate;
mod lanes;
mod pipeline;
mod pixels;
mod power;
mod promise;
mod promise_lanes;
mod pulses_in;
mod pulses_out;
mod setup;
mod several;
mod smart_leds;
mod support;
mod together;
mod views;
