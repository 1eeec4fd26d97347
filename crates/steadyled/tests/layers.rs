//! The source keeps to the map at the top of `lib.rs`.

use std::{fs, path::Path};

/// The module names in the map's first column, top row first.
fn layers() -> Vec<Vec<String>> {
    let rows =
        include_str!("../src/lib.rs").lines().filter_map(|line| line.strip_prefix("//! | `"));
    rows.map(|row| row.split("` |").next().unwrap().split("`, `").map(Into::into).collect())
        .collect()
}

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

/// The first name of each path that starts with `crate::`, outside comments and macros.
fn used_modules(source: &str) -> Vec<String> {
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut names = Vec::new();
    for path in code.replace("$crate", "").split("crate::").skip(1) {
        let name = |text: &str| -> String {
            text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
        };
        let mut depth = 0;
        names.push(name(path));
        for (at, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let (layers, src) = (layers(), Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert_eq!(
        layers.concat().len() + 1,
        fs::read_dir(&src).unwrap().count(),
        "a module is not on the map"
    );
    assert_eq!(used_modules("use crate::{a::{B, C}, d}; crate::e::f()"), ["a", "d", "e"]);
    for (level, row) in layers.iter().enumerate() {
        for module in row {
            for used in used_modules(&source(&src.join(module))) {
                let is_below = layers[level + 1..].concat().contains(&used);
                assert!(is_below || used == *module, "{module} uses crate::{used}");
            }
        }
    }
}
