//! The controller as a program on `steadyled-net`.

use core::{
    convert::Infallible,
    fmt::{self, Write},
};

use embedded_storage_async::nor_flash::NorFlash;
use steadyled_net::{
    Failure, Reply, Request,
    http::{
        json::Field,
        response::{Answer, Body, Rest},
        route::{Methods, Page},
    },
    program::Program,
    settings::DeviceSettings,
    storage::{Storage, StorageError},
};

use crate::{
    controller::Controller,
    http::{
        api,
        document::Document,
        route::{self, Action},
        set_lights, set_settings,
    },
    settings::Settings,
    state::LightState,
};

impl Program for Controller<'_> {
    type Action = Action;
    type Document = Document;
    type Job = Infallible;
    type Upload = Infallible;
    type Session = ();
    type Settings = Settings;
    type State = LightState;

    const PAGE: Page = Page {
        html: include_str!("../web/lights.html"),
        script: concat!(
            include_str!("../web/health.js"),
            include_str!("../web/lights.js"),
            include_str!("../web/strip.js"),
        ),
        style: include_str!("../web/lights.css"),
    };
    const SERVICE: &'static str = "_wled";

    fn route(&self, path: &str) -> Methods<Action> {
        route::find(path, self.settings.with(|settings| settings.lights_locked))
    }

    fn handle(
        &self,
        action: Action,
        request: &Request<'_>,
        _: &mut Reply<'_>,
    ) -> Result<Answer<Document, Infallible>, Failure> {
        Ok(Body::Document(match action {
            Action::Read(document) => document,
            Action::SetLights { reply } => {
                let change = set_lights::parse(request.body(), self.state.get())?;
                self.transition_once.set(change.transition_once);
                self.state.set(change.state);
                if change.verbose { reply } else { Document::Success }
            }
        })
        .into())
    }

    async fn do_job<F: NorFlash>(&self, job: Infallible, _: &Storage<F>) -> Result<(), Failure> {
        match job {}
    }

    fn write_part(
        &self,
        document: &mut Document,
        index: usize,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        document.part(self, index, out)
    }

    fn write_status(&self, out: &mut dyn Write) -> fmt::Result {
        api::status(self, out)
    }

    fn write_settings(&self, out: &mut dyn Write) -> fmt::Result {
        api::settings(&self.settings.get(), out)
    }

    fn warning(&self) -> Option<&'static str> {
        self.settings.with(|it| it.outputs().find_map(|output| self.board.pin_warning(output.pin)))
    }

    fn edit_settings<'a>(
        &self,
        fields: impl Iterator<Item = Field<'a>>,
    ) -> Result<(Settings, bool), Failure> {
        let old = self.settings.get();
        let new = set_settings::parse(fields, &old)?;
        new.check(self.board).map_err(Failure::bad_request)?;
        Ok((new, new.needs_restart_after(&old)))
    }

    async fn save_settings<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        device: &DeviceSettings,
        own: Settings,
    ) -> Result<(), StorageError> {
        storage.save(&(device.clone(), own)).await.map(|()| self.settings.set(own))
    }

    fn state(&self) -> LightState {
        self.state.get()
    }

    async fn save_state<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        state: &LightState,
    ) -> Result<(), StorageError> {
        storage.save(state).await
    }

    async fn load<F: NorFlash>(&self, storage: &Storage<F>) {
        self.settings.set(storage.load_over(Settings::default()).await.mended(self.board));
        self.state.set(storage.load_over(LightState::default()).await);
    }
}
