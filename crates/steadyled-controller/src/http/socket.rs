//! The conversation on `/ws`.

use core::{fmt::Write, future::pending};

use embassy_futures::select::select;
use embassy_time::{Duration, Instant, Timer};
use steadyled_net::{
    Reply, Request,
    http::{json::Value, response::Body},
    shared::Version,
};

use super::{
    commands::{self, Answered},
    document::{Document, Writing},
    preview,
};
use crate::{change::values, controller::Controller};

/// Between two previews, and between two states: a slider's changes must not flood the other clients.
const PAUSE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Session {
    /// The state that the client has, and when it may have another.
    told: Option<(Version, Instant)>,
    /// When the next preview is due, if it wants them.
    preview_at: Option<Instant>,
}

impl Session {
    pub fn take_message(
        &mut self,
        controller: &Controller<'_>,
        request: &Request<'_>,
        reply: &mut Reply<'_>,
    ) -> Answered {
        // Scripts in a browser cannot send a ping of the protocol's own.
        if request.body().len() < 10 && request.body().starts_with(b"p") {
            reply.write_str("pong")?;
            return Ok(Body::Written.into());
        }
        let root = Value::parse(request.body())?;
        let wants_preview = root.get("lv").and_then(|value| values::switch(value, false));
        if let Some(wants_preview) = wants_preview {
            self.preview_at = wants_preview.then(Instant::now);
        }
        let only_reads = |name: &str| matches!(name, "v" | "lv" | "time");
        if !root.fields().is_some_and(|mut fields| fields.all(|it| only_reads(&it.name))) {
            commands::check_lock(controller, request)?;
        } else if wants_preview.is_some() {
            return Ok(Body::Document(Document::Success.into()).into());
        }
        let before = controller.state.version();
        let mut answer = commands::json(controller, request, Document::StateAndInfo, reply)?;
        // The news of a change is the answer, unless there is a warning to give.
        if controller.state.version() != before && matches!(answer.body, Body::Document(_)) {
            answer.body = self.tell(controller);
        }
        Ok(answer)
    }

    fn tell(&mut self, controller: &Controller<'_>) -> Body<Writing> {
        self.told = Some((controller.state.version(), Instant::now() + PAUSE));
        Body::Document(Document::StateAndInfo.into())
    }

    pub async fn wait_for_news(&self, controller: &Controller<'_>) {
        let state = async {
            if let Some((seen, next_at)) = self.told {
                controller.state.changed(seen).await;
                Timer::at(next_at).await;
            }
        };
        let preview = async {
            match self.preview_at {
                Some(at) => Timer::at(at).await,
                None => pending().await,
            }
        };
        select(state, preview).await;
    }

    pub fn write_news(
        &mut self,
        controller: &Controller<'_>,
        reply: &mut Reply<'_>,
    ) -> Body<Writing> {
        let (now, version) = (Instant::now(), controller.state.version());
        if self.told.is_none_or(|(seen, next_at)| seen != version && now >= next_at) {
            return self.tell(controller);
        }
        let Some(at) = self.preview_at.as_mut().filter(|at| now >= **at) else {
            return Body::Nothing;
        };
        *at = now + PAUSE;
        preview::as_binary(controller, reply).map_or(Body::Nothing, |()| Body::Written)
    }
}
