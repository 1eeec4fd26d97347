//! Moves the state and the presets to the flash and back.

use embassy_time::Instant;
use embedded_storage_async::nor_flash::NorFlash;
use steadyled_net::{
    record::{self, Key, Record},
    storage::{Storage, StorageError},
};

use crate::{
    backup::Backup,
    change::{self, PresetEdit},
    controller::Controller,
    presets::Presets,
    running::Running,
    show::Show,
    state::{LightState, record::FURTHER_SEGMENTS},
};

/// What a request has the keeper do.
pub enum Job {
    Edit(PresetEdit),
    Restore(Backup),
}

/// The state's own record lists the segments, and so is written last.
pub(crate) async fn save_state<F: NorFlash>(
    controller: &Controller<'_>,
    storage: &Storage<F>,
) -> Result<(), StorageError> {
    let state = &controller.state;
    for (key, ids) in &FURTHER_SEGMENTS {
        if state.with(|state| state.has_further(ids)) {
            let encode =
                |state: &LightState| record::of_fields(|put| state.write_further(ids, put));
            storage.save_bytes(*key, &|_| Some(state.with(encode))).await?;
        }
    }
    storage.save_bytes(Key::State, &|old| Some(state.with(|state| state.encode(old)))).await
}

/// The settings must have been loaded.
pub(crate) async fn load<F: NorFlash>(controller: &Controller<'_>, storage: &Storage<F>) {
    let state = &controller.state;
    state.set(LightState::default());
    storage
        .load(Key::State, |bytes| LightState::default().decode(bytes).map(|it| state.set(it)))
        .await;
    for (key, ids) in &FURTHER_SEGMENTS {
        if state.with(|state| state.has_further(ids)) {
            let read = |id, value: &[u8]| state.update(|state| state.read_further(id, value));
            storage.load(*key, |bytes| record::each_field(bytes, read)).await;
        }
    }
    let file = storage.load_file().await;
    let file = file.inspect_err(|error| log::warn!("the presets cannot be read: {error}"));
    controller.presets.replace(Presets::new(file.unwrap_or_default()));
    controller.running.replace(Running::default());
    controller.show.replace(Show::default());
    change::at_start(controller, Instant::now());
}

pub(crate) async fn edit_presets<F: NorFlash>(
    controller: &Controller<'_>,
    storage: &Storage<F>,
    edit: &PresetEdit,
) -> Result<(), StorageError> {
    // If they could not be read at the start, a save must not cost them all.
    if controller.presets.borrow().file().is_empty() {
        let file = storage.load_file().await?;
        controller.presets.replace(Presets::new(file));
    }
    let new = {
        let old = controller.presets.borrow();
        match (edit.delete.map(|id| old.with(id, &[])).transpose()?, &edit.save) {
            (fewer, Some((id, bytes))) => fewer.as_ref().unwrap_or(&old).with(*id, bytes)?,
            (Some(fewer), None) => fewer,
            (None, None) => return Ok(()),
        }
    };
    if *controller.presets.borrow() != new {
        storage.save_file(new.file()).await?;
        adopt_presets(controller, new);
    }
    Ok(())
}

/// Puts presets that have been saved to use.
pub(crate) fn adopt_presets(controller: &Controller<'_>, presets: Presets) {
    controller.presets.replace(presets);
    change::after_settings(controller, Instant::now());
}
