//! `--min-chip-revision`: a project for an ESP32 that is older than esp-hal asks for.

use anyhow::{Result, bail, ensure};
use steadyled::Chip;

/// A chip's revision as esp-hal writes it: the major number times 100, plus the minor.
#[derive(Clone, Copy)]
pub struct Revision(pub u16);

impl Revision {
    /// Reads a revision of the ESP32 as espflash prints it.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(match text.strip_prefix('v').unwrap_or(text) {
            "0" | "0.0" => bail!(
                "revision 0.0 can lose writes to its registers, and does not start again after a \
                 brown-out; the oldest that steadyled runs on is 1.0"
            ),
            "1" | "1.0" => 100,
            "1.1" => 101,
            "3" | "3.0" => 300,
            "3.1" => 301,
            _ => bail!("give 1.0, 1.1, 3.0 or 3.1, as `espflash board-info` shows it"),
        }))
    }

    /// Refuses the chips whose errata have not been weighed.
    pub fn check(chip: Chip) -> Result<()> {
        ensure!(
            chip == Chip::Esp32,
            "--min-chip-revision is for the original ESP32, and this board has the {chip}"
        );
        Ok(())
    }

    /// The lines for `.cargo/config.toml`.
    pub fn config(self) -> String {
        include_str!("../../../template/config-revision.toml.in")
            .replace("@REVISION@", &self.0.to_string())
    }

    pub fn warning(self) -> Option<&'static str> {
        (self.0 < 300).then_some(
            "esp-hal does not support an ESP32 before revision 3.0; on one, do not start the \
             second core or use PSRAM",
        )
    }
}
