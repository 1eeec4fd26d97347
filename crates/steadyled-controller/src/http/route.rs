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
    /// WLED's older API, whose commands are in the query.
    Win,
    Restart,
    Restore,
}

pub(crate) fn find(path: &str, lights_locked: bool) -> Methods<Action> {
    let read = |document| Methods::get(Target::Action(Action::Read(document)), Access::Open);
    let access = if lights_locked { Access::Admin } else { Access::Open };
    // These may only read, or change too, which their heads do not tell.
    let as_needed = if lights_locked { Access::OpenOrAdmin } else { Access::Open };
    let lights = |reply| read(reply).and_post(Target::Action(Action::SetLights { reply }), access);
    let command = |action, access| {
        let target = Target::Action(action);
        Methods { get_changes: true, ..Methods::get(target, access).and_post(target, access) }
    };
    match path {
        "/json" => lights(Document::Everything),
        "/json/si" => lights(Document::StateAndInfo),
        "/json/state" => lights(Document::State),
        "/json/info" => read(Document::Info),
        "/json/eff" | "/json/effects" => read(Document::Effects),
        "/json/pal" | "/json/palettes" => read(Document::Palettes),
        "/json/fxdata" => read(Document::EffectControls),
        "/json/live" => read(Document::Live),
        "/json/cfg" => read(Document::Config),
        "/presets.json" => read(Document::Presets),
        "/ws" => Methods::get(Target::WebSocket, as_needed),
        "/win" => command(Action::Win, as_needed),
        "/reset" => command(Action::Restart, access),
        "/api/choices" => read(Document::Choices),
        "/api/backup" => {
            Methods::get(Target::Action(Action::Read(Document::Backup)), Access::Admin)
                .and_post(Target::Action(Action::Restore), Access::Admin)
        }
        _ => Methods::NONE,
    }
}
