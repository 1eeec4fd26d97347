//! What cargo knows about the firmware's workspace.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;
use steadyled::Chip;

use crate::paths;
use crate::process::Run;

pub const NAME: &str = "steadyled-firmware";
/// The programs for the emulator.
pub const TEST_FIRMWARE: &str = "steadyled-test-firmware";
/// The libraries that build for a chip only, and so are outside the host's workspace.
pub const CHIP_CRATES: [&str; 2] = ["steadyled-esp", "steadyled-wifi"];
/// The features that bring in the radio.
const WIFI_FEATURES: [&str; 2] = ["controller", "wifi"];

/// The examples name the pins and peripherals of these.
const EXAMPLE_CHIPS: [Chip; 2] = [Chip::Esp32c3, Chip::Esp32c6];

/// One binary or example of the workspace.
pub struct Program {
    pub name: String,
    /// Whether it is in `firmware/examples/`.
    pub is_example: bool,
    package: String,
    /// Those that its package has a feature for.
    chips: Vec<Chip>,
    required_features: Vec<String>,
}

impl Program {
    pub fn is_for_tests(&self) -> bool {
        self.package == TEST_FIRMWARE
    }

    /// Why it cannot be built for `chip`, if so.
    fn obstacle(&self, chip: Chip) -> Option<String> {
        let requires = |feature: &str| self.required_features.iter().any(|name| name == feature);
        // A program that requires a chip's feature is for that chip alone.
        let only = Chip::ALL.iter().find(|chip| requires(chip.id()));
        let chips = only.map_or(&self.chips[..], std::slice::from_ref);
        if !chips.contains(&chip) {
            let names: Vec<_> = chips.iter().map(Chip::to_string).collect();
            return Some(format!("it is built for the {} only", names.join(" and ")));
        }
        let wifi = chip.facts().wifi.as_ref();
        if requires("controller") && wifi.is_some_and(|wifi| wifi.controller_leds == 0) {
            return Some("that chip has too little RAM for it".into());
        }
        let lacks_wifi = WIFI_FEATURES.into_iter().any(requires) && wifi.is_none();
        lacks_wifi.then(|| "it needs Wi-Fi, which steadyled does not have on that chip".into())
    }
}

pub struct Package {
    programs: Vec<Program>,
    /// The firmware and its path dependencies.
    pub own_crates: Vec<String>,
    /// The name and source folder of every other dependency.
    pub outside_crates: Vec<(String, PathBuf)>,
}

impl Package {
    /// Asks cargo, which downloads the dependencies that it lacks.
    pub fn read() -> Result<Self> {
        Self::read_in(&paths::firmware())
    }

    /// The same for the firmware in `folder`.
    pub fn read_in(folder: &Path) -> Result<Self> {
        let json = Command::new("cargo")
            .args(["metadata", "--format-version=1", "--all-features", "--manifest-path"])
            .arg(folder.join("Cargo.toml"))
            .stderr(std::io::stderr())
            .read()?;
        Self::from_metadata(&serde_json::from_str(&json)?).context("cannot read `cargo metadata`")
    }

    fn from_metadata(metadata: &Value) -> Option<Self> {
        let mut this = Self { programs: vec![], own_crates: vec![], outside_crates: vec![] };
        for package in metadata["packages"].as_array()? {
            let name = package["name"].as_str()?.to_owned();
            if name == NAME || name == TEST_FIRMWARE {
                // The emulator has no Xtensa chip, so a test program is for one only if it says so.
                let has_feature = |chip: &Chip| {
                    package["features"].get(chip.id()).is_some()
                        && (name == NAME || !chip.facts().is_xtensa())
                };
                let targets = package["targets"].as_array()?.iter();
                for target in targets {
                    let is_example = name == NAME
                        && target["kind"][0] == "example"
                        && target["crate_types"][0] == "bin";
                    if !is_example && target["kind"][0] != "bin" {
                        continue;
                    }
                    let suits = |chip: &Chip| !is_example || EXAMPLE_CHIPS.contains(chip);
                    // With the controller's features, the network's crates are compiled just once.
                    let widen = |it| if is_example && it == "wifi" { "controller" } else { it };
                    let features = target["required-features"].as_array().into_iter().flatten();
                    this.programs.push(Program {
                        name: target["name"].as_str()?.to_owned(),
                        is_example,
                        package: name.clone(),
                        chips: Chip::ALL
                            .iter()
                            .copied()
                            .filter(has_feature)
                            .filter(suits)
                            .collect(),
                        required_features: features
                            .flat_map(Value::as_str)
                            .map(widen)
                            .map(Into::into)
                            .collect(),
                    });
                }
            }
            if package["source"].is_null() {
                this.own_crates.push(name);
            } else {
                let folder = Path::new(package["manifest_path"].as_str()?).parent()?;
                this.outside_crates.push((name, folder.to_owned()));
            }
        }
        (!this.programs.is_empty()).then_some(this)
    }

    /// Whether the emulator runs `chip`, so that the tests' firmware is built for it.
    pub fn is_emulated(&self, chip: Chip) -> bool {
        self.programs(chip).iter().any(|program| program.is_for_tests())
    }

    pub fn programs(&self, chip: Chip) -> Vec<&Program> {
        self.programs.iter().filter(|program| program.obstacle(chip).is_none()).collect()
    }

    pub fn program(&self, name: &str, chip: Chip) -> Result<&Program> {
        let program = self.programs.iter().find(|program| program.name == name);
        let program = program.with_context(|| {
            let known: Vec<_> = self.programs(chip).iter().map(|it| it.name.as_str()).collect();
            format!("unknown firmware {name:?}; the {chip} has {}", known.join(", "))
        })?;
        match program.obstacle(chip) {
            Some(reason) => bail!("`{name}` is not for the {chip}: {reason}"),
            None => Ok(program),
        }
    }
}

/// The arguments of the fewest cargo calls that give each program just the features it requires.
pub fn selections(programs: &[&Program], chip: Chip) -> Vec<Vec<String>> {
    let mut by_features = BTreeMap::<_, Vec<String>>::new();
    for program in programs {
        let mut features: Vec<_> = program.required_features.iter().map(String::as_str).collect();
        features.push(chip.id());
        features.sort_unstable();
        features.dedup();
        let call = [
            format!("--package={}", program.package),
            format!("--features={}", features.join(",")),
        ];
        let args = by_features.entry(call.clone()).or_insert(call.into());
        let kind = if program.is_example { "example" } else { "bin" };
        args.push(format!("--{kind}={}", program.name));
    }
    by_features.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn package() -> Package {
        let targets = serde_json::json!([
            {"kind": ["lib"], "name": "shared"},
            {"kind": ["bin"], "name": "blink"},
            {"kind": ["bin"], "name": "bench-peer", "required-features": ["peer"]},
            {"kind": ["bin"], "name": "test-c3", "required-features": ["esp32c3"]},
        ]);
        let metadata = serde_json::json!({"packages": [
            {"name": NAME, "targets": targets, "features": {"esp32c3": [], "esp32c6": []}},
        ]});
        Package::from_metadata(&metadata).unwrap()
    }

    #[test]
    fn programs_with_the_same_features_share_a_call() {
        assert_eq!(
            selections(&package().programs(Chip::Esp32c3), Chip::Esp32c3),
            [
                vec![
                    "--package=steadyled-firmware",
                    "--features=esp32c3",
                    "--bin=blink",
                    "--bin=test-c3"
                ],
                vec!["--package=steadyled-firmware", "--features=esp32c3,peer", "--bin=bench-peer"],
            ]
        );
    }

    #[test]
    fn a_whole_example_is_a_program_for_the_chips_that_it_names() {
        let targets = serde_json::json!([
            {"kind": ["example"], "crate_types": ["bin"], "name": "trail"},
            {"kind": ["example"], "crate_types": ["lib"], "name": "samples"},
        ]);
        let metadata = serde_json::json!({"packages": [
            {"name": NAME, "targets": targets, "features": {"esp32": [], "esp32c6": []}},
        ]});
        let package = Package::from_metadata(&metadata).unwrap();
        assert_eq!(
            selections(&package.programs(Chip::Esp32c6), Chip::Esp32c6)[0][2..],
            ["--example=trail"]
        );
        assert!(package.programs(Chip::Esp32).is_empty());
    }

    #[test]
    fn a_wrong_program_is_refused_with_the_reason() {
        let refusal = |name| package().program(name, Chip::Esp32c6).err().unwrap().to_string();
        assert_eq!(refusal("x"), "unknown firmware \"x\"; the ESP32-C6 has blink, bench-peer");
        assert_eq!(
            refusal("test-c3"),
            "`test-c3` is not for the ESP32-C6: it is built for the ESP32-C3 only"
        );
    }
}
