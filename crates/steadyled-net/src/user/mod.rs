//! A user's settings and routes, as a program.

mod json_settings;
mod route;
mod saved;

use core::{
    convert::Infallible,
    fmt::{self, Write},
};

use embedded_storage_async::nor_flash::NorFlash;

pub use self::{
    route::{Handler, Route},
    saved::{Saved, Settings},
};
use crate::{
    http::{
        exchange::{Reply, Request},
        failure::Failure,
        json::Field,
        response::{Answer, Body, Rest},
        route::{Methods, Page},
    },
    program::Program,
    record::Key,
    settings::DeviceSettings,
    storage::{Storage, StorageError},
};

#[doc(hidden)]
pub struct UserProgram<S: Settings> {
    pub settings: Saved<S>,
    routes: &'static [Route<S>],
}

impl<S: Settings> UserProgram<S> {
    pub fn new(routes: &'static [Route<S>]) -> Self {
        Self { settings: Saved::new(), routes }
    }
}

impl<S: Settings> Program for UserProgram<S> {
    type Action = Handler<S>;
    type Document = Infallible;
    type Job = Infallible;
    type Upload = Infallible;
    type Session = ();
    type Settings = S;
    type State = S;

    const PAGE: Page =
        Page { html: "", script: include_str!("../../web/user/settings-form.js"), style: "" };
    const SERVICE: &str = "_http";

    fn route(&self, path: &str) -> Methods<Handler<S>> {
        route::find(self.routes, path)
    }

    fn handle(
        &self,
        handler: Handler<S>,
        request: &Request<'_>,
        reply: &mut Reply<'_>,
    ) -> Result<Answer<Infallible, Infallible>, Failure> {
        handler(request, &self.settings, reply).map(|()| Body::Written.into())
    }

    async fn do_job<F: NorFlash>(&self, job: Infallible, _: &Storage<F>) -> Result<(), Failure> {
        match job {}
    }

    fn write_part(
        &self,
        it: &mut Infallible,
        _: usize,
        _: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        match *it {}
    }

    fn write_status(&self, _: &mut dyn Write) -> fmt::Result {
        Ok(())
    }

    fn write_settings(&self, out: &mut dyn Write) -> fmt::Result {
        json_settings::write_members(&self.settings.get(), out)
    }

    fn edit_settings<'a>(
        &self,
        mut fields: impl Iterator<Item = Field<'a>>,
    ) -> Result<(S, bool), Failure> {
        let new =
            fields.try_fold(self.settings.get(), |it, field| json_settings::set(&it, &field))?;
        new.check().map_err(Failure::bad_request)?;
        json_settings::encode(&new, &[]).ok_or(Failure::bad_request(StorageError::TooLong))?;
        Ok((new, false))
    }

    async fn save_settings<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        device: &DeviceSettings,
        own: S,
    ) -> Result<(), StorageError> {
        let changed = own != self.settings.get();
        storage.save(device).await?;
        if changed {
            self.save_state(storage, &own).await?;
            self.settings.update(|settings| *settings = own);
        }
        Ok(())
    }

    fn state(&self) -> S {
        self.settings.get()
    }

    async fn save_state<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        state: &S,
    ) -> Result<(), StorageError> {
        storage.save_bytes(Key::User, &|old| json_settings::encode(state, old)).await
    }

    async fn load<F: NorFlash>(&self, storage: &Storage<F>) {
        json_settings::report_unusable::<S>();
        let loaded = storage.load(Key::User, json_settings::decode).await.unwrap_or_default();
        self.settings.update(|settings| *settings = loaded);
    }
}
