//! What the effects and the colour pipeline cost.

use anyhow::Result;

use crate::lab::Lab;
use crate::scene_costs::Figures;
use crate::scenes::{RAINBOW_LEDS, Scene};
use crate::table::table;

const MOST_INSTRUCTIONS: f64 = 400.0;
const LEAST_FRAMES: f64 = 60.0;

pub fn report(lab: &mut Lab) -> Result<String> {
    let costs = lab.scene_costs()?;
    let heads = ["", "LEDs", "instructions per LED", "frames a second", "target"];
    let rainbow = table(&heads, [&costs.rainbow], |figures| {
        let met = as_printed(figures.instructions_per_led) <= MOST_INSTRUCTIONS;
        let names = ["rainbow, with the whole pipeline".into(), RAINBOW_LEDS.to_string()];
        let target = format!("at most {MOST_INSTRUCTIONS}: {}", verdict(met));
        Ok([&names[..], &cells(figures), &[target]].concat())
    })?;

    let heads = [
        "500 LEDs",
        "line: instructions per LED",
        "frames a second",
        "matrix and pipeline: instructions per LED",
        "frames a second",
        &format!("at least {LEAST_FRAMES}"),
    ];
    let rows = Scene::all().zip(costs.plain.iter().zip(&costs.corrected));
    let effects = table(&heads, rows, |(scene, (plain, corrected))| {
        let met = as_printed(plain.frames_a_second.min(corrected.frames_a_second)) >= LEAST_FRAMES;
        let (name, target) = ([scene.to_string()], [verdict(met).into()]);
        Ok([&name[..], &cells(plain), &cells(corrected), &target].concat())
    })?;
    Ok(format!("{rainbow}\n{effects}"))
}

fn cells(figures: &Figures) -> [String; 2] {
    [figures.instructions_per_led, figures.frames_a_second].map(|figure| format!("{figure:.1}"))
}

fn as_printed(figure: f64) -> f64 {
    (figure * 10.0).round() / 10.0
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}
