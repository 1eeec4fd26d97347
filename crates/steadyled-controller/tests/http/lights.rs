//! What must hold of requests for the lights, of backups and of the presets' file, for any bytes. The
//! fuzz targets share this file.

use embassy_time::{Duration, Instant};
use steadyled::Arrangement;
use steadyled_controller::{
    backup::{Backup, Reader},
    change,
    controller::Controller,
    http::document::Document,
    presets::Presets,
    show::{Field, Placement},
    state::LightState,
};
use steadyled_net::{Failure, http::response::Rest, program::Program, record::Record};

/// No part is longer than a worker's buffer has room for, and together they are JSON.
fn write(controller: &Controller<'_>, document: Document) -> String {
    let (mut writing, mut text, mut rest) = (document.into(), String::new(), Rest::More);
    while rest == Rest::More {
        let before = text.len();
        rest = controller.write_part(&mut writing, 0, &mut text).unwrap();
        assert!(text.len() - before <= 1856);
    }
    serde_json::from_str::<serde::de::IgnoredAny>(&text).unwrap();
    text
}

/// The state can be told and saved, and each segment has LEDs, and each of them once.
pub fn assert_sound(controller: &Controller<'_>) {
    let (state, field) = (controller.state.get(), controller.settings.with(Field::of));
    assert!(state.brightness > 0 && state.segment(state.main_segment).is_some());
    assert!(state.segments.is_sorted_by(|a, b| a.id < b.id));
    for segment in &state.segments {
        let placed = Placement::new(&field, segment.shape);
        let copies = |x| (0..placed.copies()).map(move |copy| (x, copy));
        let places = (0..placed.width()).flat_map(copies);
        let mut leds: Vec<_> =
            places.filter_map(|(x, copy)| placed.copy_index(x, 0, copy)).collect();
        leds.sort_unstable();
        assert!(leds.is_sorted_by(|a, b| a < b) && *leds.last().unwrap() < placed.end());
    }
    let saved = LightState::default().decode(&state.encode(&[])).unwrap();
    assert_eq!(saved.segments.len(), state.segments.len());
    write(controller, Document::StateAndInfo);
}

/// Returns whether the query is taken. One that is refused changes nothing.
pub fn query(controller: &Controller<'_>, bytes: &[u8]) -> bool {
    let before = controller.state.get();
    let is_taken = change::by_query(controller, bytes, Instant::MIN).is_ok();
    assert!(is_taken || controller.state.get() == before);
    assert_sound(controller);
    is_taken
}

fn read(bytes: &[u8], piece: usize) -> Result<Backup, Failure> {
    let mut reader = Reader::default();
    bytes.chunks(piece).try_for_each(|bytes| reader.push(bytes))?;
    reader.finish()
}

/// Returns whether the file is taken. Only JSON is, however it is cut, and its presets come back the
/// same from a backup of their own.
pub fn backup(controller: &Controller<'_>, bytes: &[u8]) -> bool {
    let [whole, cut] = [usize::MAX, 3].map(|piece| read(bytes, piece).map(|it| it.presets));
    assert_eq!(whole, cut);
    let Ok(presets) = whole else { return false };
    let start = bytes.iter().position(|&byte| byte == b'{').unwrap();
    serde_json::from_slice::<serde::de::IgnoredAny>(&bytes[start..]).unwrap();
    assert_eq!(presets_file(controller, presets.file()), presets.ids().count());
    let first = write(controller, Document::Presets);
    controller.presets.replace(read(first.as_bytes(), 100).unwrap().presets);
    assert_eq!(write(controller, Document::Presets), first);
    true
}

/// Any file can be listed, each of its presets applied, and another added. Returns how many it has.
pub fn presets_file(controller: &Controller<'_>, bytes: &[u8]) -> usize {
    let presets = Presets::new(bytes.to_vec());
    let ids: Vec<_> = presets.ids().filter(|&id| presets.get(id).is_some()).collect();
    if let Ok(more) = presets.with(7, &[2, 0, 0, b'{', b'}']) {
        assert!(more.get(7).is_some() && ids.iter().all(|&id| more.get(id).is_some()));
    }
    controller.presets.replace(presets);
    write(controller, Document::Presets);
    for id in &ids {
        let _ = change::by_json(controller, format!(r#"{{"ps":{id}}}"#).as_bytes(), Instant::MIN);
        change::with_time(controller, Instant::MIN + Duration::from_secs(100));
        assert_sound(controller);
    }
    ids.len()
}
