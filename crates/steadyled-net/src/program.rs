//! What a program adds to the device: settings, state, routes and a part of the page.

use core::{
    fmt::{self, Write},
    future::pending,
};

use embedded_storage_async::nor_flash::NorFlash;

use crate::{
    device::Device,
    http::{
        exchange::{Reply, Request},
        failure::Failure,
        json::Field,
        response::{Answer, Body, Rest},
        route::{Methods, Page},
    },
    settings::DeviceSettings,
    storage::{Storage, StorageError},
};

/// The controller is one, and `UserProgram` makes one of a user's settings and routes.
#[expect(async_fn_in_trait, reason = "all tasks run on one executor")]
pub trait Program {
    /// What a request for one of its paths asks.
    type Action: Copy;
    /// A JSON answer that it writes in parts, and how far that has come.
    type Document: Clone;
    /// Work on the flash that a request brings.
    type Job;
    /// A body that it reads piece by piece. Each worker has room for one, so it should be small.
    type Upload;
    /// What it keeps for each WebSocket.
    type Session: Default;
    /// Its own settings.
    type Settings;
    /// What it changes by itself. That is saved once it has come to rest.
    type State: PartialEq;

    const PAGE: Page;
    /// The kind of service under which mDNS announces its web server.
    const SERVICE: &str;
    /// Bodies and messages up to this length are put on the heap if a worker's buffer is too short.
    const LONGEST_BODY: usize = 0;

    /// What it offers at `path`, which has no final slash.
    fn route(&self, path: &str) -> Methods<Self::Action>;

    /// # Errors
    ///
    /// Why the request is refused.
    fn handle(
        &self,
        action: Self::Action,
        request: &Request<'_>,
        reply: &mut Reply<'_>,
    ) -> Result<Answer<Self::Document, Self::Job>, Failure>;

    /// Whether it reads this action's body piece by piece. If so, `handle` is not called. One upload
    /// runs at a time and never gives way, so such an action must need the admin password.
    fn begin_upload(&self, _action: Self::Action) -> Option<Self::Upload> {
        None
    }

    /// # Errors
    ///
    /// Why the upload is refused.
    fn continue_upload(&self, _upload: &mut Self::Upload, _bytes: &[u8]) -> Result<(), Failure> {
        Ok(())
    }

    /// # Errors
    ///
    /// Why the upload is refused.
    fn finish_upload(
        &self,
        _upload: Self::Upload,
    ) -> Result<Answer<Self::Document, Self::Job>, Failure> {
        Ok(Body::Nothing.into())
    }

    /// Takes a message from a WebSocket, as the request's body.
    ///
    /// # Errors
    ///
    /// Why it is refused, which the client is told. The WebSocket stays open.
    fn take_message(
        &self,
        _session: &mut Self::Session,
        _request: &Request<'_>,
        _reply: &mut Reply<'_>,
    ) -> Result<Answer<Self::Document, Self::Job>, Failure> {
        Ok(Body::Nothing.into())
    }

    /// Returns when there is something to send down this WebSocket. It may be dropped at any time.
    async fn wait_for_news(&self, _session: &mut Self::Session) {
        pending().await
    }

    /// What `wait_for_news` has found.
    fn write_news(
        &self,
        _session: &mut Self::Session,
        _reply: &mut Reply<'_>,
    ) -> Body<Self::Document> {
        Body::Nothing
    }

    /// The keeper calls this, so no other job or save runs meanwhile.
    ///
    /// # Errors
    ///
    /// Why it is not done.
    async fn do_job<F: NorFlash>(
        &self,
        job: Self::Job,
        storage: &Storage<F>,
    ) -> Result<(), Failure>;

    /// Writes the part with this `index`.
    ///
    /// # Errors
    ///
    /// If `out` is full.
    fn write_part(
        &self,
        document: &mut Self::Document,
        index: usize,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error>;

    /// Its members of `/api/status`, each after a comma.
    ///
    /// # Errors
    ///
    /// If `out` is full.
    fn write_status(&self, out: &mut dyn Write) -> fmt::Result;

    /// Its members of `/api/settings`, each after a comma.
    ///
    /// # Errors
    ///
    /// If `out` is full.
    fn write_settings(&self, out: &mut dyn Write) -> fmt::Result;

    /// What is allowed in its settings, but may not be what the owner wants.
    fn warning(&self) -> Option<&'static str> {
        None
    }

    /// What `fields` make of its settings, and whether that takes a restart.
    ///
    /// # Errors
    ///
    /// The first field that is unknown or wrong.
    fn edit_settings<'a>(
        &self,
        fields: impl Iterator<Item = Field<'a>>,
    ) -> Result<(Self::Settings, bool), Failure>;

    /// Saves the device's settings and its own, and takes on its own.
    ///
    /// # Errors
    ///
    /// Why they are not saved.
    async fn save_settings<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        device: &DeviceSettings,
        own: Self::Settings,
    ) -> Result<(), StorageError>;

    fn state(&self) -> Self::State;

    /// # Errors
    ///
    /// Why it is not saved.
    async fn save_state<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        state: &Self::State,
    ) -> Result<(), StorageError>;

    /// Takes on what is saved, with defaults for whatever is missing or cannot be used.
    async fn load<F: NorFlash>(&self, storage: &Storage<F>);
}

/// Gives the device and the program what is saved. The flash stays as it is.
pub async fn load<F: NorFlash>(device: &Device, program: &impl Program, storage: &Storage<F>) {
    let factory = DeviceSettings::factory(device.identity.mac);
    let mut settings = storage.load_over(factory.clone()).await;
    settings.mend(&factory);
    device.settings.set(settings);
    program.load(storage).await;
}
