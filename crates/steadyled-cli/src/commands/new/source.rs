//! Where a new project finds our crates.

use std::{
    env, fmt, fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use serde_json::Value;
use toml_writer::ToTomlValue;

const GIT_SCHEMES: [&str; 5] = ["https", "ssh", "file", "http", "git"];

#[derive(Debug, PartialEq)]
pub enum Source {
    /// The absolute path of a checkout.
    Path(String),
    Git {
        url: String,
        commit: Option<String>,
    },
}

impl Source {
    /// Reads the value of `--source`.
    pub fn parse(text: &str) -> Result<Self> {
        match text.split_once("://") {
            Some((scheme, rest)) if GIT_SCHEMES.contains(&scheme) && !rest.is_empty() => {
                Ok(Self::Git { url: text.into(), commit: None })
            }
            Some(_) => bail!(
                "{text} is no git URL: one has a scheme ({}), :// and a repository",
                GIT_SCHEMES.join(", ")
            ),
            None if text.contains('@') && text.contains(':') && !Path::new(text).exists() => {
                bail!("cargo cannot read {text}; write it as ssh://USER@HOST/PATH")
            }
            None => Self::checkout(Path::new(text)),
        }
    }

    /// The repository that this command was installed from, or the checkout it was built in.
    pub fn of_this_command() -> Result<Self> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
        // Cargo marks its own copies of repositories, and deletes them after a while.
        let built_in = built_in.filter(|checkout| !checkout.join(".cargo-ok").exists());
        Self::installed_from().or_else(|| Self::checkout(built_in?).ok()).context(
            "cannot tell where the project should find steadyled; give --source with the git URL \
             of its repository, or the folder of a checkout",
        )
    }

    /// The keys of the inline table for the dependency `name`.
    pub fn toml(&self, name: &str) -> Result<String> {
        let pair = |key, value: &str| format!("{key} = {}", value.to_toml_value());
        Ok(match self {
            Self::Path(checkout) => pair("path", &crate_in(checkout, name)?.to_string_lossy()),
            Self::Git { url, commit: None } => pair("git", url),
            Self::Git { url, commit: Some(commit) } => {
                format!("{}, {}", pair("git", url), pair("rev", commit))
            }
        })
    }

    fn checkout(folder: &Path) -> Result<Self> {
        let name = folder.display();
        let absolute =
            fs::canonicalize(folder).with_context(|| format!("cannot find the checkout {name}"))?;
        let path = absolute.into_os_string().into_string();
        let path = path.map_err(|_| anyhow!("cargo needs a path in UTF-8, and {name} is not"))?;
        crate_in(&path, "steadyled-esp").map(|_| Self::Path(path))
    }

    /// `cargo install` keeps a record beside the `bin` folder.
    fn installed_from() -> Option<Self> {
        let command = env::current_exe().and_then(fs::canonicalize).ok()?;
        let record = fs::read(command.ancestors().nth(2)?.join(".crates2.json")).ok()?;
        let record: Value = serde_json::from_slice(&record).ok()?;
        record["installs"].as_object()?.keys().find_map(|id| Self::from_package_id(id))
    }

    /// Reads `steadyled-cli VERSION (git+URL?branch=NAME#COMMIT)`.
    fn from_package_id(id: &str) -> Option<Self> {
        let rest = id.strip_prefix(concat!(env!("CARGO_PKG_NAME"), " "))?;
        let (url, commit) = rest.split_once(" (git+")?.1.strip_suffix(')')?.rsplit_once('#')?;
        let url = url.split('?').next()?;
        // A token in the URL must not reach, unasked, a file that will be committed.
        let has_login = url.starts_with("http") && url.split('/').nth(2)?.contains('@');
        (!has_login).then(|| Self::Git { url: url.into(), commit: Some(commit.into()) })
    }
}

fn crate_in(checkout: &str, name: &str) -> Result<PathBuf> {
    let path = Path::new(checkout).join("crates").join(name);
    if !path.join("Cargo.toml").is_file() {
        bail!("{checkout} is no checkout of steadyled: it lacks crates/{name}");
    }
    Ok(path)
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Path(place) | Self::Git { url: place, .. }) = self;
        f.write_str(place)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_git_install_without_a_login_is_a_source() {
        let source = Source::from_package_id("steadyled-cli 0.1.0 (git+file:///a?branch=b#c0de)");
        assert_eq!(
            source.unwrap().toml("steadyled-esp").unwrap(),
            r#"git = "file:///a", rev = "c0de""#
        );
        for id in [
            "steadyled-cli 0.1.0 (path+file:///a)",
            "steadyled-cli-fork 0.1.0 (git+file:///a#c0de)",
            "steadyled-cli 0.1.0 (git+https://token@example.invalid/a#c0de)",
        ] {
            assert_eq!(Source::from_package_id(id), None, "{id}");
        }
    }
}
