//! A program's own settings, from a request to the flash and into its next version.

use heapless::String;
use serde::{Deserialize, Serialize};
use steadyled_net::{Settings, boot::Bootloader, http::set_settings, program::Program};

use crate::rig::{Rig, settings};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct First {
    level: u8,
    city: String<600>,
    speed: f32,
    mode: u8,
}

impl Settings for First {}

/// It has lost `speed`, gained `mirrored`, and changed `mode`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Second {
    mirrored: bool,
    mode: Option<[u8; 2]>,
    city: String<40>,
    level: u8,
}

impl Settings for Second {
    fn check(&self) -> Result<(), &'static str> {
        if self.level > 200 { Err("too bright") } else { Ok(()) }
    }
}

/// Posts `body` to a program with the settings `S`, and gives what the next start has.
fn post<S: Settings>(rig: &mut Rig, body: &str) -> Result<S, std::string::String> {
    let posted = rig.try_boot_with::<S, _>(async |storage, device| {
        let edit = set_settings::parse(body.as_bytes(), &device.settings.get(), device.program);
        let edit = edit.map_err(|failure| failure.to_string())?;
        let saved = device.program.save_settings(storage, &edit.device, edit.own).await;
        saved.map_err(|error| error.to_string())
    });
    posted.unwrap().map(|()| rig.try_boot_with(async |_, device| device.state().get()).unwrap())
}

#[test]
fn fields_go_by_name_through_an_update_and_a_rollback() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    let body = r#"{"level": 9, "city": "K\u00f6ln \"<", "speed": 1.5, "mode": 3}"#;
    let first = First { level: 9, city: "Köln \"<".parse().unwrap(), speed: 1.5, mode: 3 };
    assert_eq!(post(&mut rig, body), Ok(first.clone()));

    let city = first.city.parse().unwrap();
    let second = Second { mirrored: true, mode: None, city, level: 9 };
    assert_eq!(post(&mut rig, r#"{"mirrored": true}"#), Ok(second));
    assert_eq!(post(&mut rig, r#"{"level": 255}"#), Ok(First { level: 255, mode: 0, ..first }));
    let second: Second = post(&mut rig, "{}").unwrap();
    assert_eq!((second.level, second.mirrored), (0, true), "only what fails its check is lost");
    assert!(rig.load().0 == settings("old"));
}

#[test]
fn a_request_that_is_partly_wrong_says_why_and_changes_nothing() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    let changes = rig.flash.changes();
    for (wrong, why) in [
        (r#""level": 201"#, "too bright"),
        (r#""level": 256"#, "level cannot have that value"),
        (r#""mode": [1]"#, "mode cannot have that value"),
        (r#""speed": 1"#, r#"there is no setting "speed""#),
        (r#""country": "GBR""#, "country must be two letters"),
        (r#""country": "4x""#, "country must be two letters"),
    ] {
        let body = format!(r#"{{"name": "new", "mirrored": true, {wrong}}}"#);
        let refusal = post::<Second>(&mut rig, &body).unwrap_err();
        assert!(refusal.contains(why), "{refusal}");
    }
    let long = format!(r#"{{"city": "{}"}}"#, "x".repeat(500));
    assert!(post::<First>(&mut rig, &long).unwrap_err().contains("503 bytes"));
    assert_eq!(rig.flash.changes(), changes);
}

#[test]
fn the_country_is_saved_in_capitals_and_a_program_needs_no_settings() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    assert_eq!(post(&mut rig, r#"{"country": "gb"}"#), Ok(()));
    assert_eq!(rig.load().0.country, "GB");
}
