//! Writing a folder of files, all or none, and over nothing.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};

/// Makes `folder`, or fills it if it is empty. No path in `files` is more than one folder deep.
pub fn create(folder: &Path, files: &[(&str, String)]) -> Result<()> {
    let name = folder.display();
    match fs::read_dir(folder).map(|mut entries| entries.next().is_none()) {
        Ok(true) => {}
        Ok(false) => bail!("the folder {name} is not empty; choose another name"),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => bail!("cannot use {name} as the project's folder: {error}"),
    }
    let mut made = Vec::new();
    write(folder, files, &mut made).map_err(|error| {
        for path in made.iter().rev() {
            // What cannot be removed stays; the first error is the one to tell.
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
        anyhow!("cannot write {name}: {error}")
    })
}

fn write(folder: &Path, files: &[(&str, String)], made: &mut Vec<PathBuf>) -> io::Result<()> {
    for (name, text) in files {
        let path = folder.join(name);
        for parent in [folder, path.parent().unwrap_or(folder)] {
            if !parent.is_dir() {
                fs::create_dir(parent)?;
                made.push(parent.into());
            }
        }
        let mut file = File::create_new(&path)?;
        made.push(path);
        file.write_all(text.as_bytes())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::{env, process};

    use super::*;

    #[test]
    fn a_failure_half_way_leaves_nothing() {
        let folder = env::temp_dir().join(format!("steadyled-half-way-{}", process::id()));
        let twice = ["src/main.rs"; 2].map(|name| (name, String::new()));
        assert!(create(&folder, &twice).unwrap_err().to_string().starts_with("cannot write"));
        assert!(!folder.exists());
    }
}
