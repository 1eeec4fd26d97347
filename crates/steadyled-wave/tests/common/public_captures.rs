//! Finds the public captures, which lie beside the checkout. The sim's and the command's tests use this too.

use std::{
    env,
    io::{self, Write},
    path::{Path, PathBuf},
    thread,
};

/// The capture's path. If it is absent, says that the test is skipped, or fails where captures are
/// required.
pub fn find(file: &str) -> Option<PathBuf> {
    find_in("captures", file)
}

/// The same for another folder of `../shared`.
pub fn find_in(folder: &str, file: &str) -> Option<PathBuf> {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(folder).join(file);
    if path.is_file() {
        return Some(path);
    }
    let reason = format!("there is no ../shared/{folder}/{file}");
    let required = env::var_os("STEADYLED_REQUIRE_CAPTURES").is_some();
    assert!(!required, "STEADYLED_REQUIRE_CAPTURES is set, and {reason}");
    let line = format!("skipped {}: {reason}\n", thread::current().name().unwrap_or("a test"));
    // Unlike `eprintln!`, this shows when the test passes.
    let _ = io::stderr().write_all(line.as_bytes());
    None
}
