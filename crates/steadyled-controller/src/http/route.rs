//! What each of the controller's paths asks for, and who may ask.

use steadyled_net::http::route::{Access, Methods, Target};

use super::document::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read(Document),
    /// `reply` is what a request with `"v": true` gets back.
    SetLights {
        reply: Document,
    },
}

pub(crate) fn find(path: &str, lights_locked: bool) -> Methods<Action> {
    let read = |document| Methods::get(Target::Action(Action::Read(document)), Access::Open);
    let access = if lights_locked { Access::Admin } else { Access::Open };
    let lights = |reply| read(reply).and_post(Target::Action(Action::SetLights { reply }), access);
    match path {
        "/json" => lights(Document::Everything),
        "/json/si" => lights(Document::StateAndInfo),
        "/json/state" => lights(Document::State),
        "/json/info" => read(Document::Info),
        "/json/eff" | "/json/effects" => read(Document::Effects),
        "/json/pal" | "/json/palettes" => read(Document::Palettes),
        "/json/fxdata" => read(Document::EffectControls),
        "/json/live" => read(Document::Live),
        "/presets.json" => read(Document::Presets),
        "/api/choices" => read(Document::Choices),
        _ => Methods::NONE,
    }
}
