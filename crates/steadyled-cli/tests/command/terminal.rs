//! The display on a pseudo-terminal.

use std::{fs::File, io::Read};

use rustix::{
    fs::{Mode, OFlags},
    pty::{self, OpenptFlags},
    termios::{Winsize, tcsetwinsize},
};

use crate::common::steadyled;

/// All that the command writes to a terminal of this width.
fn on_terminal(args: &str, columns: u16, env: &[(&str, &str)]) -> String {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).unwrap();
    pty::unlockpt(&screen).unwrap();
    let name = pty::ptsname(&screen, []).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let line = rustix::fs::open(name, flags, Mode::empty()).unwrap();
    tcsetwinsize(&line, Winsize { ws_row: 24, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 })
        .unwrap();

    let mut child = steadyled(args)
        .env_remove("NO_COLOR")
        .env("TERM", "xterm")
        .envs(env.iter().copied())
        .stdout(line)
        .spawn()
        .unwrap();
    let (mut screen, mut output) = (File::from(screen), Vec::new());
    // Linux reports the other side's closing as an error.
    let _ = screen.read_to_end(&mut output);
    assert!(child.wait().unwrap().success());
    String::from_utf8(output).unwrap()
}

#[test]
fn a_terminal_gets_true_colour() {
    // The board's LED takes green first, so this is red only if the strip has decoded it.
    let output = on_terminal("demo blink --frames 2", 80, &[]);
    assert!(output.contains("\x1b[38;2;255;0;0m██\x1b[0m"), "{output:?}");
}

#[test]
fn the_rainbow_is_redrawn_in_place() {
    let output = on_terminal("demo rainbow --frames 20", 80, &[]);
    let animation = output.lines().find(|line| line.starts_with('\r')).unwrap();
    assert!(animation.split_once("\r\x1b[K").unwrap().0.contains('█'), "{animation:?}");
}

#[test]
fn no_color_and_a_dumb_terminal_get_no_escape_codes() {
    for env in [("NO_COLOR", "1"), ("TERM", "dumb")] {
        let output = on_terminal("demo blink", 80, &[env]);
        assert!(!output.contains('\x1b') && output.contains(" s ff0000"), "{output:?}");
    }
}

#[test]
fn no_line_is_wider_than_the_terminal_unless_it_is_one_word() {
    for columns in [10, 23, 24, 40, 69, 70, 131] {
        for no_color in ["", "1"] {
            let args = "demo rainbow --frames 2 --stall 400us --every 7ms";
            for line in on_terminal(args, columns, &[("NO_COLOR", no_color)]).split(['\r', '\n']) {
                let mut pieces = line.split('\x1b');
                let plain = pieces.next().unwrap().chars().count();
                let after_code =
                    |piece: &str| piece.split_once(['m', 'K']).unwrap().1.chars().count();
                let width = plain + pieces.map(after_code).sum::<usize>();
                let is_one_word = !line.trim().contains(' ') && line.is_ascii();
                assert!(width <= columns.into() || is_one_word, "{columns} columns: {line:?}");
            }
        }
    }
}

#[test]
fn a_matrix_has_two_leds_in_a_character_and_is_redrawn_in_place() {
    let output = on_terminal("demo solid --color ff0000 --matrix 2x3 --frames 5", 80, &[]);
    let two_rows = "\x1b[38;2;255;0;0;48;2;255;0;0m▀".repeat(2);
    let odd_row = "\x1b[38;2;255;0;0;49m▀".repeat(2);
    let picture = format!("\x1b[2A{two_rows}\x1b[0m\r\n{odd_row}\x1b[0m\r\n");
    assert!(output.contains(&picture), "{output:?}");
}

#[test]
fn a_matrix_is_cut_to_the_terminal() {
    let output = on_terminal("demo solid --matrix 50x50 --frames 1", 48, &[]);
    assert_eq!(output.matches('▀').count(), 47 * 23);
    assert!(output.contains("the top left 47x46 of 50x50"), "{output:?}");
}
