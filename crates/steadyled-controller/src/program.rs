//! The controller as a program on `steadyled-net`.

use core::fmt::{self, Write};

use embassy_time::Instant;
use embedded_storage_async::nor_flash::NorFlash;
use steadyled_net::{
    Failure, Reply, Request,
    http::{
        json::Field,
        response::{Answer, Body, Rest},
        route::{Methods, Page},
        set_settings::{self as all_settings, Edit},
    },
    program::Program,
    settings::DeviceSettings,
    storage::{Storage, StorageError},
};

use crate::{
    backup::{Backup, Reader},
    change,
    controller::Controller,
    http::{
        api,
        commands::{self, Answered},
        document::{Document, Writing},
        route::{self, Action},
        set_settings,
        socket::Session,
    },
    settings::Settings,
    store::{self, Job},
};

impl Program for Controller<'_> {
    type Action = Action;
    type Document = Writing;
    type Job = Job;
    type Upload = Reader;
    type Session = Session;
    type Settings = Settings;
    /// The state's revision. Copies of the state itself would take 2 KiB.
    type State = u32;

    const PAGE: Page = Page {
        html: concat!(
            include_str!("../web/lights.html"),
            include_str!("../web/segments.html"),
            include_str!("../web/presets.html"),
            include_str!("../web/settings.html"),
            include_str!("../web/system.html"),
        ),
        script: concat!(
            include_str!("../web/state.js"),
            include_str!("../web/controls.js"),
            include_str!("../web/preview.js"),
            include_str!("../web/colors.js"),
            include_str!("../web/lights.js"),
            include_str!("../web/segments.js"),
            include_str!("../web/presets.js"),
            include_str!("../web/settings.js"),
            include_str!("../web/system.js"),
        ),
        style: include_str!("../web/lights.css"),
    };
    const SERVICE: &'static str = "_wled";
    const LONGEST_BODY: usize = 8192;

    fn route(&self, path: &str) -> Methods<Action> {
        route::find(path, self.settings.with(|settings| settings.lights_locked))
    }

    fn handle(&self, action: Action, request: &Request<'_>, reply: &mut Reply<'_>) -> Answered {
        match action {
            Action::Read(document) => Ok(Body::Document(document.into()).into()),
            Action::SetLights { reply: verbose } => commands::json(self, request, verbose, reply),
            Action::Win => commands::win(self, request, reply),
            Action::Restart => {
                Ok(Answer { restarts: true, ..Body::Document(Document::Success.into()).into() })
            }
            Action::Restore => {
                let mut reader = Reader::default();
                reader.push(request.body()).and_then(|()| self.finish_upload(reader))
            }
        }
    }

    fn begin_upload(&self, action: Action) -> Option<Reader> {
        (action == Action::Restore).then(Reader::default)
    }

    fn continue_upload(&self, reader: &mut Reader, bytes: &[u8]) -> Result<(), Failure> {
        reader.push(bytes)
    }

    fn finish_upload(&self, reader: Reader) -> Answered {
        let backup = reader.finish()?;
        let restarts = self.settings_of(&backup)?.is_some_and(|edit| edit.needs_restart);
        let (presets, replaced) = (backup.presets.ids().count() as u8, backup.replaced);
        let body = Body::Document(Document::Restored { restarts, presets, replaced }.into());
        Ok(Answer { body, job: Some(Job::Restore(backup)), restarts })
    }

    fn take_message(
        &self,
        session: &mut Session,
        request: &Request<'_>,
        reply: &mut Reply<'_>,
    ) -> Answered {
        session.take_message(self, request, reply)
    }

    async fn wait_for_news(&self, session: &mut Session) {
        session.wait_for_news(self).await;
    }

    fn write_news(&self, session: &mut Session, reply: &mut Reply<'_>) -> Body<Writing> {
        session.write_news(self, reply)
    }

    async fn do_job<F: NorFlash>(&self, job: Job, storage: &Storage<F>) -> Result<(), Failure> {
        let edit = match job {
            Job::Restore(backup) => return self.restore(backup, storage).await,
            Job::Edit(edit) => edit,
        };
        store::edit_presets(self, storage, &edit).await?;
        if let Some(boot_preset) = edit.boot_preset {
            let own = Settings { boot_preset, ..self.settings.get() };
            self.save_settings(storage, &self.device.settings.get(), own).await?;
        }
        Ok(())
    }

    fn write_part(
        &self,
        document: &mut Writing,
        _: usize,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        document.next_part(self, out)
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
        storage.save(&(device.clone(), own)).await?;
        self.settings.set(own);
        change::after_settings(self, Instant::now());
        Ok(())
    }

    fn state(&self) -> u32 {
        self.running.borrow().revision
    }

    async fn save_state<F: NorFlash>(
        &self,
        storage: &Storage<F>,
        _: &u32,
    ) -> Result<(), StorageError> {
        store::save_state(self, storage).await
    }

    async fn load<F: NorFlash>(&self, storage: &Storage<F>) {
        self.settings.set(storage.load_over(Settings::default()).await.mended(self.board));
        store::load(self, storage).await;
    }
}

impl Controller<'_> {
    /// What the backup makes of the settings, if it has any. The network and the passwords stay.
    fn settings_of(&self, backup: &Backup) -> Result<Option<Edit<Settings>>, Failure> {
        if backup.settings.is_empty() {
            return Ok(None);
        }
        self.device.settings.with(|old| {
            let mut edit = all_settings::parse(&backup.settings, old, self)?;
            (edit.device.network, edit.device.admin) = (old.network.clone(), old.admin);
            Ok(Some(edit))
        })
    }

    async fn restore<F: NorFlash>(
        &self,
        backup: Backup,
        storage: &Storage<F>,
    ) -> Result<(), Failure> {
        let edit = self.settings_of(&backup)?;
        storage.save_file(backup.presets.file()).await?;
        if let Some(Edit { device, own, .. }) = edit {
            if let Err(error) = self.save_settings(storage, &device, own).await {
                // The old presets go back, so that a refusal changes nothing.
                let old = self.presets.take();
                let _ = storage.save_file(old.file()).await;
                self.presets.replace(old);
                return Err(error.into());
            }
            self.device.settings.set(device);
        }
        store::adopt_presets(self, backup.presets);
        Ok(())
    }
}
