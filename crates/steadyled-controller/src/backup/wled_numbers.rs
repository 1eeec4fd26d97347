//! WLED's numbers for the effects and palettes that we have one like.

use steadyled::effects::{Builtin, Palette};
use steadyled_net::http::json::Value;

use crate::state::Segment;

const EFFECTS: [(u8, Builtin); 31] = [
    (0, Builtin::Solid),
    (1, Builtin::Blink),
    (2, Builtin::Breathe),
    (3, Builtin::Wipe),
    (9, Builtin::Rainbow),
    (13, Builtin::Chase),
    (15, Builtin::Running),
    (17, Builtin::Twinkle),
    (28, Builtin::Chase),
    (38, Builtin::Aurora),
    (40, Builtin::Scanner),
    (41, Builtin::Comet),
    (42, Builtin::Fireworks),
    (63, Builtin::Pride),
    (64, Builtin::Juggle),
    (66, Builtin::Fire),
    (67, Builtin::ColorWaves),
    (68, Builtin::Bpm),
    (69, Builtin::Noise),
    (76, Builtin::Meteor),
    (79, Builtin::Ripple),
    (80, Builtin::Twinkle),
    (87, Builtin::Glitter),
    (88, Builtin::Candle),
    (91, Builtin::Balls),
    (97, Builtin::Plasma),
    (101, Builtin::Pacifica),
    (126, Builtin::Octopus),
    (152, Builtin::Dna),
    (153, Builtin::Rain),
    (154, Builtin::Metaballs),
];

fn palette(number: u8) -> Option<Palette> {
    Some(match number {
        0 => Palette::Auto,
        2..=5 => Palette::Colors,
        6 => Palette::Party,
        8 | 35 => Palette::Heat,
        9 => Palette::Ocean,
        10 => Palette::Forest,
        11 | 12 => Palette::Rainbow,
        13 | 21 => Palette::Sunset,
        36 => Palette::Ice,
        _ => return None,
    })
}

/// If WLED has written `json`, this gives `segment` our effect and palette for the ones that it names.
/// It counts those that we lack, which give way to the defaults.
pub fn translate(json: Value<'_>, segment: &mut Segment) -> u16 {
    // WLED saves its custom sliders with every segment, and we have none.
    if json.get("c1").is_none() {
        return 0;
    }
    let number = |name| json.get(name).and_then(Value::integer::<u8>);
    let effect = EFFECTS.iter().find(|&&(theirs, _)| Some(theirs) == number("fx"));
    let palette = number("pal").and_then(palette);
    segment.effect = effect.map_or(Builtin::Solid, |&(_, ours)| ours);
    segment.set_palette(palette.unwrap_or_default());
    u16::from(effect.is_none()) + u16::from(palette.is_none())
}
