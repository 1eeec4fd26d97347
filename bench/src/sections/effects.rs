//! What the effects and the colour pipeline cost.

use anyhow::Result;

use crate::lab::Lab;
use crate::scene_costs::Figures;
use crate::scenes::{RAINBOW_LEDS, Scene};
use crate::table::table;
use crate::target::Target::{AtLeast, AtMost};

const MOST_INSTRUCTIONS: f64 = 400.0;
const LEAST_FRAMES: f64 = 60.0;

pub fn report(lab: &mut Lab) -> Result<String> {
    let costs = lab.scene_costs()?;
    let heads = ["", "LEDs", "cycles per LED", "frames a second", "instructions per LED", "target"];
    let rainbow = table(&heads, [&costs.rainbow], |figures| {
        let instructions = figures.per_led.instructions;
        let names = ["rainbow, with the whole pipeline".into(), RAINBOW_LEDS.to_string()];
        let target = AtMost(MOST_INSTRUCTIONS).verdict(instructions);
        Ok([&names[..], &cells(figures), &[format!("{instructions:.1}"), target]].concat())
    })?;

    let heads = [
        "500 LEDs",
        "line: cycles per LED",
        "frames a second",
        "matrix and pipeline: cycles per LED",
        "frames a second",
        "target",
    ];
    let rows = Scene::all().zip(costs.plain.iter().zip(&costs.corrected));
    let effects = table(&heads, rows, |(scene, (plain, corrected))| {
        let frames = match scene {
            Scene::Effect(_) => plain.frames_a_second.min(corrected.frames_a_second),
            // Two effects at once are too slow to take turns with the wire.
            Scene::Fade(..) => corrected.frames_a_second,
        };
        let (name, target) = ([scene.to_string()], [AtLeast(LEAST_FRAMES).verdict(frames)]);
        Ok([&name[..], &cells(plain), &cells(corrected), &target].concat())
    })?;
    Ok(format!("{rainbow}\n{effects}"))
}

fn cells(figures: &Figures) -> [String; 2] {
    [figures.per_led.cycles, figures.frames_a_second].map(|figure| format!("{figure:.1}"))
}
