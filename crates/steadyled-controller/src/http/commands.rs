//! Answers the requests that change the lights.

use core::fmt::Write;

use embassy_time::Instant;
use steadyled_net::{
    Failure, Reply, Request,
    http::{
        json::Quoted,
        response::{Answer, Body},
    },
};

use super::{
    document::{Document, Writing},
    state,
};
use crate::{
    change::{self, Outcome, PresetEdit},
    controller::Controller,
    store::Job,
};

pub type Answered = Result<Answer<Writing, Job>, Failure>;

/// For routes that anyone may read through.
pub fn check_lock(controller: &Controller<'_>, request: &Request<'_>) -> Result<(), Failure> {
    if controller.settings.with(|settings| settings.lights_locked) && !request.is_admin() {
        return Err(Failure::new(401, "the lights are locked: this needs the admin password"));
    }
    Ok(())
}

fn answer(body: Body<Writing>, Outcome { edit, restarts, .. }: Outcome) -> Answered {
    Ok(Answer { body, job: (edit != PresetEdit::default()).then_some(Job::Edit(edit)), restarts })
}

/// `verbose` is what a request with `"v": true` gets back.
pub fn json(
    controller: &Controller<'_>,
    request: &Request<'_>,
    verbose: Document,
    reply: &mut Reply<'_>,
) -> Answered {
    let outcome = change::by_json(controller, request.body(), Instant::now())?;
    reply.set_content_type("application/json");
    let body = match &outcome.warning {
        _ if outcome.verbose => Body::Document(verbose.into()),
        // A body that fills the buffer leaves no room for it.
        Some(why) if write!(reply, r#"{{"success":true,"warning":{}}}"#, Quoted(why)).is_ok() => {
            Body::Written
        }
        _ => Body::Document(Document::Success.into()),
    };
    answer(body, outcome)
}

pub fn win(controller: &Controller<'_>, request: &Request<'_>, reply: &mut Reply<'_>) -> Answered {
    if change::asks_for_anything(request.raw_query()) {
        check_lock(controller, request)?;
    }
    let outcome = change::by_query(controller, request.raw_query(), Instant::now())?;
    reply.set_content_type("text/xml");
    let fits = state::write_xml(controller, reply).is_ok();
    answer(if fits { Body::Written } else { Body::Nothing }, outcome)
}
