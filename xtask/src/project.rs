//! Projects from `steadyled new`, and building them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use steadyled_boards::Board;

use crate::firmware::{self, Variant};
use crate::package::Package;
use crate::process::Run;
use crate::toolchain::Toolchain;
use crate::{host, paths};

#[derive(Clone, Copy)]
pub struct Template {
    /// The value of `--template`.
    pub id: &'static str,
    /// The name that its project gets here.
    pub name: &'static str,
    /// The firmware's features that bring the same dependencies.
    features: &'static [&'static str],
}

pub const BLINK: Template = Template { id: "blink", name: "first-light", features: &[] };
pub const ASYNC: Template = Template { id: "async", name: "async-lamp", features: &[] };
pub const WIFI: Template = Template { id: "wifi", name: "wifi-lamp", features: &["controller"] };

pub struct Project {
    pub folder: PathBuf,
    template: Template,
    board: Board,
}

impl Project {
    /// Runs `command`'s `new` in `parent`, with these further arguments.
    pub fn create(
        command: &Path,
        parent: &Path,
        template: Template,
        board: Board,
        args: &[&str],
    ) -> Result<Self> {
        let mut new = Command::new(command);
        new.current_dir(parent).args(["new", template.name, "--template", template.id]);
        new.args(["--board", board.id()]).args(args).read()?;
        Ok(Self { folder: parent.join(template.name), template, board })
    }

    /// A project in a scratch folder that builds on the crates that the firmware has compiled.
    ///
    /// That takes the firmware's versions and features, so the project gets its lock file, and the
    /// firmware as a dependency that nothing links.
    pub fn beside_firmware(template: Template, board: Board) -> Result<Self> {
        let parent = paths::scratch("projects").join(format!("{}-{board}", template.id));
        paths::make_empty(&parent)?;
        let this = Self::create(&host::command()?, &parent, template, board, &[])?;
        fs::copy(paths::firmware().join("Cargo.lock"), this.folder.join("Cargo.lock"))?;
        let path = serde_json::to_string(&paths::firmware())?;
        let features = [&[board.chip().id()], template.features].concat();
        let line = format!("steadyled-firmware = {{ path = {path}, features = {features:?} }}");
        this.edit("Cargo.toml", "[dependencies]\n", &format!("[dependencies]\n{line}\n"))?;
        Ok(this)
    }

    /// Replaces the one place where `file` has `old`.
    pub fn edit(&self, file: &str, old: &str, new: &str) -> Result<()> {
        let path = self.folder.join(file);
        let text = fs::read_to_string(&path)?;
        ensure!(text.matches(old).count() == 1, "{} must have {old:?} once", path.display());
        Ok(fs::write(path, text.replace(old, new))?)
    }

    pub fn check_format(&self) -> Result<()> {
        // Ours would apply inside the checkout; a user has rustfmt's defaults.
        fs::write(self.folder.join("rustfmt.toml"), "")?;
        Command::new("cargo").current_dir(&self.folder).args(["fmt", "--check"]).run()
    }

    /// Builds the project as it is, with its own target and profile, and returns the ELF's path.
    pub fn build(&self) -> Result<PathBuf> {
        let toolchain = Toolchain::for_linking(self.board.chip())?;
        toolchain.bare_cargo("build").current_dir(&self.folder).run()?;
        Ok(self.elf(&toolchain, "debug"))
    }

    /// Builds it with the firmware's profile, and returns the ELF's path.
    pub fn build_as_firmware(&self, package: &Package) -> Result<PathBuf> {
        let toolchain = Toolchain::for_linking(self.board.chip())?;
        self.cargo_as_firmware(&toolchain, package).run()?;
        Ok(self.elf(&toolchain, "release"))
    }

    pub fn cargo_as_firmware(&self, toolchain: &Toolchain, package: &Package) -> Command {
        let mut cargo =
            firmware::cargo(toolchain, "build", package, Variant::default_for(self.board));
        cargo.current_dir(&self.folder);
        cargo
    }

    fn elf(&self, toolchain: &Toolchain, profile: &str) -> PathBuf {
        toolchain.target_dir.join(toolchain.triple).join(profile).join(self.template.name)
    }
}
