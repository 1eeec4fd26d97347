//! Keeps the manual true: each code sample is compiled somewhere, and each link leads somewhere.

mod markdown;

use std::fs;
use std::path::{Path, PathBuf};

use markdown::{Block, Page};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files with this extension in `folder` and below.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = vec![];
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !path.ends_with("target") {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    found
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files(&root().join("docs"), "md");
    pages.extend(["README.md", "CONTRIBUTING.md"].map(|name| root().join(name)));
    pages
}

/// Code without its indentation and blank lines.
fn lines(code: &str) -> Vec<&str> {
    code.lines().map(str::trim).filter(|line| !line.is_empty()).collect()
}

/// What is wrong with a sample, given all the code that CI compiles.
fn fault(block: &Block, compiled: &[String]) -> Option<&'static str> {
    let sample = lines(&block.code);
    let holds = |code: &String| lines(code).windows(sample.len().max(1)).any(|it| it == sample);
    if block.has_tag("foreign") {
        None
    } else if block.is_rust() {
        (!compiled.iter().any(holds)).then_some("is not in firmware/, a template or a doc test")
    } else {
        let looks_like_code = sample.iter().any(|line| line.ends_with([';', '{']));
        (block.tags.is_empty() && looks_like_code).then_some("needs a fence with its language")
    }
}

#[test]
fn every_sample_is_compiled() {
    let programs = [
        ("firmware/examples", "rs"),
        ("firmware/src/bin", "rs"),
        ("crates/steadyled-cli/template", "in"),
    ];
    let programs = programs.iter().flat_map(|(folder, kind)| files(&root().join(folder), kind));
    let mut compiled: Vec<_> = programs.map(|path| read(&path)).collect();
    let mut samples = vec![];
    for path in pages() {
        samples.extend(Page::parse(&read(&path)).blocks.into_iter().map(|it| (path.clone(), it)));
    }
    for path in ["crates", "firmware/src"].iter().flat_map(|it| files(&root().join(it), "rs")) {
        // Doc tests cannot be built for a chip.
        let on_chip =
            ["crates/steadyled-esp", "firmware"].iter().any(|it| path.starts_with(root().join(it)));
        for block in markdown::rustdoc_blocks(&read(&path)) {
            if on_chip || block.has_tag("ignore") {
                samples.push((path.clone(), block));
            } else if block.is_rust() && !block.has_tag("compile_fail") {
                compiled.push(block.code);
            }
        }
    }
    assert!(samples.iter().any(|(_, block)| block.is_rust()), "no sample was found");

    let report = |(path, block): &(PathBuf, Block)| {
        Some(format!(
            "{}: this block {}:\n{}",
            path.display(),
            fault(block, &compiled)?,
            block.code
        ))
    };
    let faults: Vec<_> = samples.iter().filter_map(report).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_sample_that_drifts_or_hides_is_caught() {
    let compiled = ["fn f() {\n    a();\n\n    b();\n    c();\n}".to_owned()];
    let passes = |page| fault(&Page::parse(page).blocks[0], &compiled).is_none();
    assert!(passes("```rust\na();\nb();\n```"));
    assert!(passes("```rust foreign\nd();\n```"));
    assert!(!passes("```rust\na();\nb(1);\n```"));
    assert!(!passes("```rust\na();\nc();\n```"));
    assert!(!passes("- In a list:\n\n  ```rust,ignore\n  d();\n  ```"));
    assert!(!passes("```\nd();\n```"));
    assert!(!passes("    d();"));
}

fn resolves(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists()
        && (anchor.is_empty() || Page::parse(&read(&target)).anchors.iter().any(|it| it == anchor))
}

#[test]
fn every_relative_link_resolves() {
    let mut broken = vec![];
    for page in pages() {
        for link in Page::parse(&read(&page)).links {
            if !link.contains("://") && !resolves(&page, &link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "these links lead nowhere:\n{}", broken.join("\n"));
}

#[test]
fn a_missing_file_or_heading_is_caught() {
    let readme = root().join("README.md");
    assert!(resolves(&readme, "#licence"));
    assert!(!resolves(&readme, "#license"));
    assert!(!resolves(&readme, "docs/none.md"));
}

#[test]
fn the_readme_lists_every_page() {
    let links = Page::parse(&read(&root().join("README.md"))).links;
    for page in files(&root().join("docs"), "md") {
        let listed = links.iter().any(|link| root().join(link) == page);
        assert!(listed, "README.md does not link to {}", page.display());
    }
}
