//! `--save` and `steadyled scope`, as a user calls them.

use std::{
    fs::{self, File},
    io::BufReader,
    path::PathBuf,
    process::Command,
};

use crate::common::{assert_rainbow, assert_refused, json, scratch, steadyled, text, whole_frames};

/// An empty folder for one test's files.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        Self(scratch(&format!("scope-{name}")))
    }

    fn steadyled(&self, args: &str) -> Command {
        let mut command = steadyled(args);
        command.current_dir(&self.0);
        command
    }

    fn run(&self, args: &str) -> String {
        text(&mut self.steadyled(args), 0)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn sigrok_decodes_the_saved_rainbow_to_the_same_colours() {
    let folder = Folder::new("sigrok");
    let report = json(&mut folder.steadyled("demo rainbow --frames 2 --save a.sr --save a.vcd"), 0);
    for file in ["a.sr", "a.vcd"] {
        let mut sigrok = Command::new("sigrok-cli");
        sigrok.current_dir(&folder.0).args(["-i", file, "-P", "rgb_led_ws281x:din=GPIO4"]);
        let colors = text(sigrok.args(["-A", "rgb_led_ws281x=rgb"]), 0);
        let rgb = colors.lines().map(|line| line.split_once('#').unwrap().1);
        let wire: String = rgb.flat_map(|rgb| [&rgb[2..4], &rgb[..2], &rgb[4..]]).collect();
        assert_eq!(wire, whole_frames(&report["channels"][0], 60).concat(), "{file}");
        (0..2).for_each(|frame| assert_rainbow(&wire[360 * frame..][..360], frame));
    }
}

#[test]
fn the_cursors_measure_fifty_ticks_of_40_mhz_in_demo_pulses() {
    let folder = Folder::new("pulses");
    folder.run("demo pulses --save a.vcd --save a.sr --save a.svg");
    for file in ["a.vcd", "a.sr"] {
        for (flags, between) in [("", "1.25 us high"), ("--trigger low", "1.25 us low")] {
            let view = folder.run(&format!("scope {file} {flags}"));
            assert!(view.contains(&format!("A to B: {between} ")), "{view}");
        }
    }
    let svg = folder.read("a.svg");
    assert!(svg.contains(">1.25 us high<") && !svg.contains("pixel"));
}

#[test]
fn flags_set_the_still_view() {
    let folder = Folder::new("flags");
    folder.run("demo rainbow --frames 2 --save a.sr");
    for (flags, expected) in [
        ("", "A to B: 300 ns high (±25 ns)"),
        ("", "pixel 0: #400000"),
        ("--order RGB", "pixel 0: #004000"),
        ("--frame 0 --pixel 40", "pixel 40: #000040"),
        ("--trigger high:500ns..", "A to B: 650 ns high"),
        ("--at 19ms --span 4ms", "4 ms from 19 ms"),
        ("--at 19ms --span 4ms", "frame 1: 60 pixels"),
        // From the first rise to the last fall: 1439 bits of 1.25 us, and a zero's 300 ns.
        ("--cursors 0s,5ms", "A to B: 1.79905 ms"),
    ] {
        let view = folder.run(&format!("scope a.sr {flags}"));
        assert!(view.contains(expected), "{flags}\n{view}");
    }
    for (flags, reason) in [
        ("--trigger high:3us..", "GPIO4 has no high pulse of 3 us or more"),
        ("--trigger rising", "write first, high or low"),
        ("--frame 2", "there is no frame 2"),
        ("--frame 1 --pixel 60", "frame 1 ends before pixel 60"),
        ("--at 1s", "past the end"),
        ("--span 0s", "must be from 10 ns"),
        ("--cursors 1ms", "two times"),
        ("--channel D9", "D9"),
    ] {
        assert_refused(&mut folder.steadyled(&format!("scope a.sr {flags}")), reason);
    }
}

#[test]
fn pictures_show_the_first_lit_frame() {
    let folder = Folder::new("pictures");
    folder.run("demo blink --save a.svg --save a.PNG");
    let svg = folder.read("a.svg");
    for part in [">pixel 0: #ff0000<", ">R ff<", ">300 ns high<", r##"fill="#ff0000""##] {
        assert!(svg.contains(part), "{part}");
    }

    let file = BufReader::new(File::open(folder.0.join("a.PNG")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut dots = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut dots).unwrap();
    let count = |color: [u8; 3]| dots.chunks(3).filter(|dot| *dot == color).count();
    assert!(count([255, 0, 0]) > 10_000 && count([0, 255, 0]) == 0);
    // Only letters have the colour of text.
    assert!(count([0xe6, 0xea, 0xf0]) > 1000);
}

#[test]
fn a_channel_name_stays_text() {
    let folder = Folder::new("names");
    let mut line = steadyled_wave::Waveform::new("</text><script>&\u{202e}", false);
    line.set_level(1_000_000, true);
    line.set_level(2_000_000, false);
    steadyled_wave::write_sr(&[line], File::create(folder.0.join("a.sr")).unwrap()).unwrap();

    assert!(folder.run("scope a.sr --save a.svg").contains(r"</text><script>&\u{202e}"));
    let svg = folder.read("a.svg");
    assert!(svg.contains(r"&lt;/text&gt;&lt;script&gt;&amp;\u{202e}") && !svg.contains("<script"));
}

#[test]
fn a_bad_target_is_refused_before_the_run() {
    let folder = Folder::new("targets");
    fs::create_dir(folder.0.join("folder.sr")).unwrap();
    for (target, reason) in [
        ("a.txt", "must be one of .vcd, .sr, .svg, .png"),
        ("vcd", "must be one of"),
        ("missing/a.sr", "there is no folder missing"),
        ("folder.sr", "not a plain file"),
    ] {
        assert_refused(&mut folder.steadyled(&format!("run absent.elf --save {target}")), reason);
    }
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new("failure");
    fs::write(folder.0.join("a.sr"), "old").unwrap();
    let output = folder.steadyled("demo blink --frames 200 --save a.sr").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("use .vcd"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("No faults."));
    assert_eq!(folder.read("a.sr"), "old");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
}
