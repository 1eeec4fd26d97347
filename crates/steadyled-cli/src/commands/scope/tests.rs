//! The view, driven by keys, without a terminal.

use crossterm::event::{KeyCode, KeyEvent};
use steadyled_wave::{MICROSECOND, NANOSECOND, Options, Picos, Waveform};

use super::{keys::Keys, screen};
use crate::render::scope::{picture::Picture, trace::Trace, trigger::Trigger, view::View};

/// Frames of WS2812B bits from 100 us on, one each millisecond.
fn line(name: &str, frames: &[&[u8]], inverted: bool) -> Waveform {
    let mut line = Waveform::new(name, inverted);
    for (number, bytes) in (0..).zip(frames) {
        let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        for (index, bit) in (0..).zip(bits) {
            let rise = (100_000 + 1_000_000 * number + 1250 * index) * NANOSECOND;
            line.set_level(rise, !inverted);
            line.set_level(rise + if bit == 1 { 800 } else { 400 } * NANOSECOND, inverted);
        }
    }
    line.extend_to((frames.len() as Picos + 1) * 1000 * MICROSECOND);
    line
}

fn two_frames(inverted: bool) -> Waveform {
    line("DIN", &[&[0x21, 0xff, 0x00], &[0x80, 0x00, 0x40]], inverted)
}

fn triggered<'a>(traces: &'a [Trace<'a>]) -> View<'a> {
    let mut view = View::new("title", traces);
    view.set_trigger(Trigger::First, 0).unwrap();
    view.set_span(32 * MICROSECOND);
    view
}

/// Types, and returns the message that is left.
fn press(view: &mut View<'_>, text: &str) -> String {
    let mut keys = Keys::default();
    for c in text.chars() {
        let code = match c {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '←' => KeyCode::Left,
            '→' => KeyCode::Right,
            c => KeyCode::Char(c),
        };
        assert!(keys.press(view, KeyEvent::from(code)));
    }
    keys.message()
}

fn row(view: &View<'_>, name: &str) -> String {
    let mut rows = screen::still(view, 136).into_iter().map(|row| row.render(136, false));
    rows.find_map(|row| row.strip_prefix(name).map(Into::into)).unwrap()
}

#[test]
fn cursors_step_from_edge_to_edge() {
    let line = two_frames(false);
    let traces = [Trace::new(&line, Options::default())];
    let mut view = triggered(&traces);
    assert_eq!(press(&mut view, "["), "no earlier edge");
    for (keys, between) in
        [("", "400 ns high"), (".", "1.25 us"), ("\t.", "850 ns low"), ("]]]", "800 ns high")]
    {
        press(&mut view, keys);
        assert_eq!(view.measurement().unwrap(), between, "{keys:?}");
    }
    view.set_cursors([100_100 * NANOSECOND, 1_090 * MICROSECOND]);
    assert_eq!(view.readout(), "A to B: 1 ms   A at 100 us   B at 1.1 ms");
}

#[test]
fn a_typed_trigger_stops_on_each_pulse_of_that_width() {
    let line = two_frames(false);
    let traces = [Trace::new(&line, Options::default())];
    let mut view = triggered(&traces);
    for (keys, rise_ns) in [("thigh:780ns\n", 102_500), ("n", 108_750), ("p", 102_500)] {
        assert_eq!(press(&mut view, keys), "");
        assert_eq!(view.cursors, Some([rise_ns, rise_ns + 800].map(|ns| ns * NANOSECOND)));
    }
    assert_eq!(press(&mut view, "p"), "no earlier high pulse of 702 ns to 858 ns");
    assert_eq!(press(&mut view, "thigh:..50ns\n"), "DIN has no high pulse of up to 50 ns");
    assert_eq!(press(&mut view, "tlow:2us..1us\n"), "write the shorter width first");
    press(&mut view, "tlow:50us..\n");
    assert_eq!(view.measurement().unwrap(), "970.85 us low");
}

#[test]
fn zoom_holds_the_cursor_in_place_and_pan_moves_an_eighth() {
    let line = two_frames(false);
    let traces = [Trace::new(&line, Options::default())];
    let mut view = triggered(&traces);
    let before = view.window;
    let place = |view: &View<'_>| view.window.column(view.cursors.unwrap()[1], 100);
    let column = place(&view);
    press(&mut view, "++");
    assert_eq!((view.window.span, place(&view)), (8 * MICROSECOND, column));
    press(&mut view, "--→→←");
    assert_eq!(view.window.start, before.start + 4 * MICROSECOND);
}

#[test]
fn bits_bytes_and_colours_stand_under_the_trace_of_either_polarity() {
    for inverted in [false, true] {
        let line = two_frames(inverted);
        let traces = [Trace::new(&line, Options::default())];
        let mut view = triggered(&traces);
        let packed = |view: &View<'_>, name| row(view, name).replace(' ', "");
        assert_eq!(packed(&view, "bits"), "001000011111111100000000");
        assert_eq!(packed(&view, "bytes"), "▏G21▏Rff▏B00");
        assert_eq!(packed(&view, "pixels"), "▏pixel0:#ff2100");
        // A column is 250 ns, and the first pulse comes 2 us in.
        let top = row(&view, if inverted { "low    " } else { "high   " });
        let pulses = if inverted {
            "        └┘   └┘   └──┘ "
        } else {
            "        ┌┐   ┌┐   ┌──┐ "
        };
        assert!(top.starts_with(pulses), "{top}");
        press(&mut view, "f");
        assert_eq!(packed(&view, "pixels"), "▏pixel0:#008040");
    }
}

#[test]
fn the_selected_channel_is_always_in_sight() {
    let lines = ["one", "two", "three"].map(|name| line(name, &[&[1, 2, 3]], false));
    let traces = lines.each_ref().map(|line| Trace::new(line, Options::default()));
    let mut view = triggered(&traces);
    for name in ["> 2/3 two", "> 3/3 three", "> 1/3 one"] {
        press(&mut view, "c");
        let rows = screen::interactive(&view, &Keys::default(), 80, 24);
        assert!(rows.iter().any(|row| row.render(80, false) == name), "{name}");
    }
}

#[test]
fn any_keys_on_any_line_fit_any_terminal() {
    let keys: Vec<char> = "←→→++--0npfF,.[]\tmc".chars().collect();
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..60 {
        let lines = ["灯\x1b[2J", ""].map(|name| {
            let mut line = Waveform::new(name, random.bool());
            let scale = [10, 2 * MICROSECOND, 100 * MICROSECOND, Picos::MAX / 8][round % 4];
            for _ in 0..[0, 1, 3, 300][random.usize(..4)] {
                line.set_level(line.end().saturating_add(random.u64(..scale)), !line.ends_high());
            }
            line
        });
        let traces = lines.each_ref().map(|line| Trace::new(line, Options::default()));
        let mut view = View::new("title", &traces);
        if view.set_trigger(Trigger::First, 0).is_ok() {
            view.fit(12);
        }
        for _ in 0..100 {
            press(&mut view, &keys[random.usize(..keys.len())].to_string());
            let (width, height) = (random.usize(..150), random.usize(..50));
            let rows = screen::interactive(&view, &Keys::default(), width, height);
            assert_eq!(rows.len(), height);
            for text in rows.iter().map(|row| row.render(width, false)) {
                assert!(textwrap::core::display_width(&text) <= width, "{text}");
                assert!(!text.contains(char::is_control), "{text:?}");
            }
            if random.u8(..10) == 0 {
                Picture::of(&view).write_svg(Vec::new()).unwrap();
            }
        }
    }
}
