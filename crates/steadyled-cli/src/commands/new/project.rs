//! A project's files, from `template/`, and the steps that bring it to a board.

use anyhow::Result;
use steadyled::{Chip, ColorOrder, port::facts::Facts};
use steadyled_programs::Board;

use super::{revision::Revision, source::Source, template::Template};

/// The chips whose firmware `steadyled run` takes.
const EMULATED_CHIPS: [Chip; 2] = [Chip::Esp32c3, Chip::Esp32c6];
/// espflash writes the first slot, and an earlier update may have chosen the second.
const WIFI_FLASH_OPTIONS: &str = " --partition-table partitions.csv --erase-parts otadata";

pub struct Project<'a> {
    pub name: &'a str,
    pub template: Template,
    pub board: Board,
    pub pin: u8,
    pub revision: Option<Revision>,
}

impl Project<'_> {
    /// Each file's path and text.
    pub fn files(&self, source: &Source) -> Result<Vec<(&'static str, String)>> {
        let mut manifest = self.fill(include_str!("../../../template/Cargo.toml.in"));
        for (name, line) in self.template.dependencies() {
            let mut line = self.fill(line) + "\n";
            if line.contains("@SOURCE@") {
                // Last, because only this may hold any text.
                line = line.replace("@SOURCE@", &source.toml(name)?);
            }
            manifest += &line;
        }
        let mut config = self.fill(include_str!("../../../template/config.toml.in"));
        let mut files = vec![
            ("Cargo.toml", manifest),
            ("build.rs", include_str!("../../../template/build.rs.in").into()),
            (".gitignore", "/target\n".into()),
        ];
        files.extend(self.template.files.iter().map(|&(path, text)| (path, self.fill(text))));
        if self.facts().is_xtensa() {
            config += include_str!("../../../template/config-xtensa.toml.in");
            files.push(("rust-toolchain.toml", "[toolchain]\nchannel = \"esp\"\n".into()));
        }
        config.extend(self.revision.map(Revision::config));
        files.push((".cargo/config.toml", config));
        Ok(files)
    }

    /// What to type in the project's folder, as Markdown that also reads well in a terminal.
    pub fn steps(&self) -> String {
        let target = self.facts().rust_target;
        // The project's toolchain file asks for `esp`, which is not there yet.
        let tools = if self.facts().is_xtensa() {
            "cargo +stable install espup espflash --locked\n    espup install\n    \
             . ~/export-esp.sh    # and again in each new terminal"
                .into()
        } else {
            format!("rustup target add {target}\n    cargo install espflash --locked")
        };
        let mut steps = format!(
            "Install the tools, once:\n\n    {tools}\n\n\
             Plug the board in, then build, flash and watch its log:\n\n    cargo run"
        );
        if EMULATED_CHIPS.contains(&self.board.chip()) {
            let order = match self.order() {
                ColorOrder::GRB => String::new(),
                order => format!(" --order {order}"),
            };
            let button = self.board.button_pin().to_string();
            let (elf, flags) = (self.elf(), self.template.run_flags.replace("@BUTTON@", &button));
            steps += &format!(
                "\n\nOr run it in the emulator, with no board:\n\n    cargo build\n    \
                 steadyled run {elf}{flags}{order}"
            );
        }
        steps
    }

    fn facts(&self) -> &'static Facts {
        self.board.chip().facts()
    }

    fn elf(&self) -> String {
        format!("target/{}/debug/{}", self.facts().rust_target, self.name)
    }

    /// The board's own LED may differ from a strip, which is nearly always GRB.
    fn order(&self) -> ColorOrder {
        if self.pin == self.board.led_pin() { self.board.led_order() } else { ColorOrder::GRB }
    }

    fn fill(&self, text: &str) -> String {
        let flash_options = if self.template.uses_wifi { WIFI_FLASH_OPTIONS } else { "" };
        text.replace("@NAME@", self.name)
            .replace("@BOARD@", self.board.id())
            .replace("@CHIP@", self.board.chip().id())
            .replace("@TARGET@", self.facts().rust_target)
            .replace("@PIN@", &self.pin.to_string())
            .replace("@ORDER@", &self.order().to_string())
            .replace("@RUST@", env!("CARGO_PKG_RUST_VERSION"))
            .replace("@STEPS@", &self.steps())
            .replace("@BUTTON@", &self.board.button_pin().to_string())
            .replace("@ELF@", &self.elf())
            .replace("@FLASH_OPTIONS@", flash_options)
    }
}
