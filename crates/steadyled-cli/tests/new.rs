//! `steadyled new` and `steadyled completions`. `cargo xtask test project` builds a new project.

#[allow(dead_code, reason = "the tests in `command` use the rest")]
mod common;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use common::*;
use serde_json::Value;
use steadyled_programs::Board;

/// An empty folder inside another cargo workspace.
fn in_a_workspace(name: &str) -> PathBuf {
    let workspace = scratch(&format!("new-{name}"));
    fs::create_dir(workspace.join("here")).unwrap();
    fs::write(workspace.join("Cargo.toml"), "[workspace]\n").unwrap();
    workspace.join("here")
}

fn new(folder: &Path, args: &str) -> Command {
    let mut command = steadyled(&format!("new {args}"));
    command.current_dir(folder);
    command
}

/// The project's dependency on us, as cargo reads its manifest and configuration.
fn dependency(project: &Path, name: &str) -> Value {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(project).args(["metadata", "--no-deps", "--offline", "--format-version=1"]);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let all = metadata["packages"][0]["dependencies"].as_array().unwrap();
    all.iter().find(|dependency| dependency["name"] == name).unwrap().clone()
}

#[test]
fn every_board_gets_a_project_that_cargo_reads() {
    let folder = in_a_workspace("boards");
    let ours = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("steadyled-esp");
    for board in Board::ALL {
        let said = text(&mut new(&folder, &format!("{board} --board {board}")), 0);
        let (project, chip) = (folder.join(board.id()), board.chip().id());
        let dependency = dependency(&project, "steadyled-esp");
        assert_eq!(dependency["path"].as_str(), ours.canonicalize().unwrap().to_str());
        assert_eq!(dependency["features"][0], chip);

        let xtensa = board.chip().facts().is_xtensa();
        assert_eq!(project.join("rust-toolchain.toml").exists(), xtensa);
        assert_eq!(said.contains("espup install"), xtensa);
        let config = fs::read_to_string(project.join(".cargo/config.toml")).unwrap();
        assert!(config.contains(&format!("\"espflash flash --monitor --chip {chip}\"")));
        assert_eq!(config.contains("build-std"), xtensa);
        assert!(config.contains(board.chip().facts().rust_target) && !config.contains("[env]"));
    }
}

#[test]
fn every_board_with_wifi_gets_a_project_that_flashes_the_controllers_partitions() {
    let folder = in_a_workspace("wifi");
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().canonicalize().unwrap();
    let rows = |table: PathBuf| -> Vec<String> {
        let text = fs::read_to_string(table).unwrap();
        text.lines().filter(|line| !line.starts_with('#')).map(Into::into).collect()
    };
    for board in Board::ALL {
        let mut command = new(&folder, &format!("{board} --board {board} --template wifi"));
        let project = folder.join(board.id());
        if board.chip().facts().wifi.is_none() {
            assert_refused(&mut command, &format!("the {} has no Wi-Fi", board.chip()));
            assert!(!project.exists());
            continue;
        }
        text(&mut command, 0);
        let dependency = dependency(&project, "steadyled-wifi");
        assert_eq!(dependency["path"].as_str(), crates.join("steadyled-wifi").to_str());
        assert_eq!(dependency["features"][0], board.chip().id());

        let ours = rows(crates.join("../firmware/partitions.csv"));
        assert_eq!(rows(project.join("partitions.csv")), ours);
        let read = |file| fs::read_to_string(project.join(file)).unwrap();
        let options = "--partition-table partitions.csv --erase-parts otadata\"";
        assert!(read(".cargo/config.toml").contains(options));
        for file in [".cargo/config.toml", "README.md", "src/main.rs"] {
            assert!(!read(file).contains('@'), "{file} has a blank left");
        }
    }
}

#[test]
fn the_async_project_tells_how_to_press_its_button() {
    let folder = in_a_workspace("async");
    let said = text(&mut new(&folder, "lamp --board esp32c6-devkit --template async"), 0);
    assert!(said.contains("debug/lamp --press 9@2s\n"), "{said}");
    assert_eq!(dependency(&folder.join("lamp"), "esp-rtos")["features"][0], "esp32c6");
    assert!(!fs::read_to_string(folder.join("lamp/src/main.rs")).unwrap().contains('@'));
}

#[test]
fn an_old_esp32_gets_esp_hals_setting_and_a_warning() {
    let folder = in_a_workspace("revisions");
    for (template, revision, value) in [("blink", "1.0", 100), ("wifi", "v1.1", 101)] {
        let args = format!("{template} --template {template} --min-chip-revision {revision}");
        let output = new(&folder, &format!("{args} --board esp32-devkit")).output().unwrap();
        assert!(output.status.success());
        assert!(String::from_utf8(output.stderr).unwrap().contains("second core"));
        let config = fs::read_to_string(folder.join(template).join(".cargo/config.toml")).unwrap();
        let setting = format!("\n[env]\nESP_HAL_CONFIG_MIN_CHIP_REVISION = \"{value}\"\n");
        assert!(config.ends_with(&setting), "{config}");
        dependency(&folder.join(template), "esp-hal");
    }
}

#[test]
fn the_boards_own_led_has_its_own_order() {
    let folder = in_a_workspace("pins");
    for (name, option, pin, order) in [("own", "", 21, "RGB"), ("strip", "--pin 5", 5, "GRB")] {
        text(&mut new(&folder, &format!("{name} --board waveshare-s3-zero {option}")), 0);
        let main = fs::read_to_string(folder.join(name).join("src/main.rs")).unwrap();
        assert!(main.contains(&format!("peripherals.GPIO{pin};")), "{main}");
        assert!(main.contains(&format!("ColorOrder::{order}")), "{main}");
    }
}

#[test]
fn a_pin_of_the_usb_port_is_taken_with_a_warning() {
    let folder = in_a_workspace("usb");
    for (pin, warns) in [(18, true), (4, false)] {
        let args = format!("pin{pin} --board esp32c3-devkit --pin {pin}");
        let output = new(&folder, &args).output().unwrap();
        assert!(output.status.success());
        assert_eq!(String::from_utf8(output.stderr).unwrap().contains("USB port"), warns);
    }
}

#[test]
#[cfg(unix)]
fn any_source_reaches_cargo_as_it_was_given() {
    let folder = in_a_workspace("sources");
    let checkout = "it's \"grün\" \\ @CHIP@\n[x]";
    let path = folder.join(checkout).join("crates/steadyled-esp");
    fs::create_dir_all(&path).unwrap();
    let manifest = "package.name = 'steadyled-esp'\nlib.path = 'lib.rs'\n[workspace]";
    fs::write(path.join("Cargo.toml"), manifest).unwrap();
    text(new(&folder, "by-path --board esp32c3-devkit --source").arg(checkout), 0);
    let found = dependency(&folder.join("by-path"), "steadyled-esp");
    assert_eq!(found["path"].as_str(), path.canonicalize().unwrap().to_str());

    text(&mut new(&folder, "by-git --board esp32c3-devkit --source file:///a\"b"), 0);
    assert_eq!(dependency(&folder.join("by-git"), "steadyled-esp")["source"], "git+file:///a%22b");
}

#[test]
fn a_wrong_call_writes_nothing() {
    let folder = in_a_workspace("wrong");
    for (args, reason) in [
        ("../lamp", "starts with a letter"),
        ("9lamps", "starts with a letter"),
        ("la\"mp", "only ASCII letters"),
        (&"a".repeat(65), "at most 64"),
        ("build", "choose another"),
        ("steadyled_esp", "choose another"),
        ("lamp --pin 12", "GPIO12 cannot drive a strip"),
        ("serde --template wifi", "choose another"),
        ("lamp --template wifi --pin 9", "BOOT button"),
        ("lamp --template clock", "possible values: blink, async, wifi"),
        ("lamp --template async --pin 9", "BOOT button, which chooses the effect"),
        ("lamp --min-chip-revision 0.0", "brown-out"),
        ("lamp --min-chip-revision 100", "give 1.0, 1.1, 3.0 or 3.1"),
        ("lamp --min-chip-revision 1.0", "this board has the ESP32-C3"),
        ("lamp --source missing", "cannot find the checkout missing"),
        ("lamp --source .", "no checkout of steadyled"),
        ("lamp --source ftp://example.invalid/a", "no git URL"),
        ("lamp --source git@example.invalid:a", "ssh://USER@HOST/PATH"),
    ] {
        assert_refused(&mut new(&folder, &format!("{args} --board esp32c3-devkit")), reason);
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

#[test]
fn only_an_empty_folder_is_filled() {
    let folder = in_a_workspace("taken");
    fs::create_dir(folder.join("lamp")).unwrap();
    text(&mut new(&folder, "lamp --board esp32c3-devkit"), 0);
    for (name, file, reason) in
        [("lamp", "lamp/src/main.rs", "not empty"), ("a", "a", "cannot use")]
    {
        fs::write(folder.join(file), "mine").unwrap();
        assert_refused(&mut new(&folder, &format!("{name} --board esp32c3-devkit")), reason);
        assert_eq!(fs::read_to_string(folder.join(file)).unwrap(), "mine");
    }
}

#[test]
fn every_shell_gets_completions() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let output = steadyled("completions").arg(shell).output().unwrap();
        assert!(output.status.success());
        assert!(String::from_utf8(output.stdout).unwrap().contains("http-port"), "{shell}");
    }
    assert_refused(&mut steadyled("completions dos"), "possible values: bash");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn bash_completes_a_board() {
    let script = r#"eval "$("$0" completions bash)"
        COMP_WORDS=(steadyled new --board waveshare-s) COMP_CWORD=3
        _steadyled steadyled waveshare-s --board; echo "${COMPREPLY[@]}""#;
    let mut bash = Command::new("bash");
    bash.args(["-c", script, env!("CARGO_BIN_EXE_steadyled")]);
    assert_eq!(text(&mut bash, 0), "waveshare-s3-zero\n");
}
