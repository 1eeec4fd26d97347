//! Update images, as `steadyled image` and `steadyled update` make them of ELF files.

use std::{env, fs, path::Path, process::Command};

use steadyled::Chip;
use steadyled_net::{image::Verifier, layout::Slot};

use super::small_elf::{MARK, SmallElf};
use crate::{
    common::{firmware, scratch, steadyled},
    server::*,
};

const SMALL: [usize; 3] = [400, 1000, 200];

/// The exit status, and all that was printed.
fn outcome(folder: &Path, args: &str) -> (i32, String) {
    let mut command = steadyled(args);
    command.current_dir(folder).env("STEADYLED_PASSWORD", PASSWORD);
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

/// Runs `steadyled image` on `elf`, which it leaves in `folder` under that name.
fn image_of(folder: &Path, elf: &[u8], options: &str) -> Result<Vec<u8>, String> {
    fs::write(folder.join("elf"), elf).unwrap();
    match outcome(folder, &format!("image elf ours.bin {options}")) {
        (0, _) => Ok(fs::read(folder.join("ours.bin")).unwrap()),
        (2, reason) => Err(reason),
        crash => panic!("{crash:?}"),
    }
}

#[track_caller]
fn assert_as_esptool(folder: &Path, elf: &[u8], chip: &str, oldest_revision: &str) {
    let ours = image_of(folder, elf, "--force").unwrap();
    let mut esptool = Command::new(env::var_os("STEADYLED_PYTHON").unwrap());
    esptool.current_dir(folder).args(["-m", "esptool", "--chip", chip, "elf2image"]);
    esptool.args(["--min-rev-full", oldest_revision]);
    esptool.args("--flash-mode dio --flash-size 4MB --output theirs.bin elf".split(' '));
    let output = esptool.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(ours == fs::read(folder.join("theirs.bin")).unwrap(), "see {}", folder.display());
}

#[test]
#[ignore = "run by cargo xtask test"]
fn esptool_makes_the_same_images() {
    let folder = scratch("as-esptool");
    for chip in ["esp32c3", "esp32c6"] {
        for name in ["blink", "controller"] {
            let elf = fs::read(firmware(&format!("{chip}-devkit"), name)).unwrap();
            assert_as_esptool(&folder, &elf, chip, "0");
        }
    }
    // In the last, the code ends just inside a page.
    for sizes in [SMALL, [100_001, 300_002, 70_003], [400, 0x1_0000 - 0x10, 200]] {
        for &chip in Chip::ALL {
            let elf = SmallElf { oldest_revision: "100", ..SmallElf::new(chip, sizes) };
            assert_as_esptool(&folder, &elf.bytes(), chip.id(), elf.oldest_revision);
        }
    }
}

#[test]
fn the_code_lies_where_the_cache_maps_it_wherever_the_constants_end() {
    let folder = scratch("page-ends");
    for constants in (0xfeb0..0xff30).step_by(4) {
        let elf = SmallElf::new(Chip::Esp32c3, [constants, 1000, 16]);
        let image = image_of(&folder, &elf.bytes(), "").unwrap();
        let code = &elf.sections[2].2;
        let at = image.windows(code.len()).position(|window| window == code).unwrap();
        assert_eq!(at % 0x1_0000, 0x20, "{constants:#x}");
        let mut verifier = Verifier::new(Chip::Esp32c3);
        assert_eq!(verifier.push(&image).and_then(|()| verifier.finish()), Ok(()));
    }
}

#[test]
fn an_image_names_the_files_chip_and_oldest_revision_even_if_it_is_stripped() {
    let folder = scratch("stripped");
    for &chip in Chip::ALL {
        for (oldest_revision, field) in [("0", [0, 0]), ("100", [100, 0]), ("300", [44, 1])] {
            for has_symbols in [true, false] {
                let elf = SmallElf { has_symbols, oldest_revision, ..SmallElf::new(chip, SMALL) };
                let image = image_of(&folder, &elf.bytes(), "").unwrap();
                assert_eq!(image[15..17], field, "{chip}, with symbols: {has_symbols}");
                let mut verifier = Verifier::new(chip);
                assert_eq!(verifier.push(&image).and_then(|()| verifier.finish()), Ok(()));
            }
        }
    }
}

#[test]
fn a_file_that_makes_no_update_is_refused_with_the_reason() {
    let folder = scratch("no-update");
    let edited = |edit: fn(&mut SmallElf)| {
        let mut elf = SmallElf::new(Chip::Esp32c3, SMALL);
        edit(&mut elf);
        elf.bytes()
    };
    let whole = edited(|_| {});
    let host = fs::read(env!("CARGO_BIN_EXE_steadyled")).unwrap();
    for (file, reason) in [
        (&host[..4096], "for a computer"),
        (b"MZ\x90\0", "for a computer"),
        (b"fn main() {}", "not an ELF file"),
        (b"", "it is empty"),
        (&whole[..10], "cut or damaged"),
        (&whole[..whole.len() - 1], "cut or damaged"),
        (&edited(|elf| elf.sections[0].2.fill(0)), "esp_app_desc!"),
        (&edited(|elf| elf.sections[1].2.fill(0)), "could not be updated again"),
        (&edited(|elf| elf.sections[1].1 -= 4), "overlap"),
        (&edited(|elf| elf.sections[2].2.resize(2_000_000, 1)), "a slot has 2031616"),
        (&edited(|elf| elf.sections[3].1 = 0x4230_0020), "cannot map"),
        (&edited(|elf| elf.chip = "esp32c2"), "it is for the esp32c2"),
        (&edited(|elf| (elf.chip, elf.has_symbols) = ("", false)), "does not name its chip"),
    ] {
        let refusal = image_of(&folder, file, "").map(drop).unwrap_err();
        assert!(refusal.contains(reason), "{reason}: {refusal}");
        assert!(!folder.join("ours.bin").exists());
    }
    fs::write(folder.join("elf"), &whole).unwrap();
    assert!(outcome(&folder, "image elf elf").1.contains("is no image"));
    assert_eq!(fs::read(folder.join("elf")).unwrap(), whole);
}

#[test]
fn no_damage_to_the_headers_causes_a_panic() {
    let (folder, whole) = (scratch("damage"), SmallElf::new(Chip::Esp32, SMALL).bytes());
    let mut random = fastrand::Rng::with_seed(2);
    let mut refused = 0;
    for _ in 0..300 {
        let mut file = whole.clone();
        for _ in 0..3 {
            // The file's header follows its table of sections, in a ring.
            let at = (file.len() - 400 + 4 * random.usize(..130)) % file.len();
            let word = [0, 1, u32::MAX, u32::MAX - 3, 0x3f40_0020, random.u32(..)];
            file[at..at + 4].copy_from_slice(&word[random.usize(..6)].to_le_bytes());
        }
        refused += usize::from(image_of(&folder, &file, "--force").is_err());
    }
    assert!((30..270).contains(&refused), "{refused}");
}

#[test]
fn update_sends_an_elf_unless_it_would_be_the_last() {
    let folder = scratch("update-elf");
    let server = Server::in_folder(&folder, SET_ADMIN);
    let update = |args: &str| outcome(&folder, &format!("update {} {args}", server.http));
    let mut elf = SmallElf::new(Chip::Esp32c3, SMALL);
    // Only what is loaded counts.
    elf.sections[1].2.fill(0);
    elf.sections.insert(0, (".debug_str", 0, MARK.into()));
    let image = image_of(&folder, &elf.bytes(), "--force").unwrap();

    let (status, text) = update("elf");
    assert!(status == 2 && text.contains("could not be updated again"), "{text}");
    let (status, text) = update("elf --force");
    assert!(status == 0 && !text.contains("warning"), "{text}");
    server.wait_for_log("started from ota_1");
    let flash = fs::read(folder.join("flash.bin")).unwrap();
    assert!(flash[Slot::Second.range().start as usize..].starts_with(&image));

    let server = Server::with_admin("");
    let (status, text) = outcome(&folder, &format!("update {} ours.bin", server.http));
    assert!(status == 0 && text.contains("warning: ours.bin does not use"), "{text}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_controller_can_be_updated_again_and_blink_cannot() {
    let folder = scratch("real-marks");
    let image = |name| image_of(&folder, &fs::read(firmware("esp32c3-devkit", name)).unwrap(), "");
    assert_eq!(image("controller").err(), None);
    assert!(image("blink").map(drop).unwrap_err().contains("could not be updated again"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn esptool_calls_the_images_valid() {
    for (board, chip) in [("esp32c3-devkit", "ESP32-C3"), ("esp32c6-devkit", "ESP32-C6")] {
        let mut esptool = Command::new(env::var_os("STEADYLED_PYTHON").unwrap());
        esptool.args(["-m", "esptool", "image-info"]).arg(firmware(board, "controller.bin"));
        let info = String::from_utf8(esptool.output().unwrap().stdout).unwrap();
        assert!(info.contains(&format!("Detected image type: {chip}")), "{info}");
        for check in ["Checksum:", "Validation hash:"] {
            let is_valid = |line: &str| line.starts_with(check) && line.ends_with("(valid)");
            assert!(info.lines().any(is_valid), "{info}");
        }
        // The bootloader maps one segment of constants and one of code, and no more.
        let mapped = info.lines().filter(|line| line.contains("DROM") || line.contains("IROM"));
        assert_eq!(mapped.count(), 2, "{info}");
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn serve_takes_the_c3_image_and_refuses_the_c6_image_and_the_elf() {
    let folder = scratch("real-image");
    let server = Server::in_folder(&folder, SET_ADMIN);
    let upload = |file: &[u8]| server.request("POST /api/update", &[ADMIN], file);
    let [c3, c6, elf] = [
        ("esp32c3-devkit", "controller.bin"),
        ("esp32c6-devkit", "controller.bin"),
        ("esp32c3-devkit", "controller"),
    ]
    .map(|(board, file)| fs::read(firmware(board, file)).unwrap());

    for (file, reason) in [(&c6[..], "it is for esp32c6"), (&elf[..100_000], "is an ELF")] {
        let answer = upload(file);
        assert!(answer.status / 100 == 4 && answer.body.contains(reason), "{}", answer.body);
    }
    assert_eq!(upload(&c3).json(200)["restarting"], true);
    server.wait_for_log("started from ota_1");
    let flash = fs::read(folder.join("flash.bin")).unwrap();
    assert!(flash[Slot::Second.range().start as usize..].starts_with(&c3));
}
