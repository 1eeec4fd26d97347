//! Outputs and matrices as settings: their JSON, and each chip's limits.

use serde_json::{Value as Json, json};
use steadyled::{ColorOrder, Model};
use steadyled_boards::Board;
use steadyled_controller::{
    http::{api, set_settings},
    settings::{
        MOST_UNIVERSES, MoreOutputs, Output, Settings, max_frame_bytes, max_frame_words, max_leds,
        max_outputs, most_universes,
    },
};
use steadyled_net::http::json::Value;

fn parse(body: &[u8], old: &Settings) -> Result<Settings, String> {
    let fields = Value::parse(body).map_err(|it| it.to_string())?.fields().ok_or("no object")?;
    set_settings::parse(fields, old).map_err(|failure| format!("{failure:?}"))
}

fn edit(board: &str, body: &Json) -> Result<Settings, String> {
    let new = parse(body.to_string().as_bytes(), &Settings::default())?;
    new.check(board.parse().unwrap()).map(|()| new).map_err(|error| error.to_string())
}

fn shown(settings: &Settings) -> String {
    let mut members = String::new();
    api::settings(settings, &mut members).unwrap();
    format!("{{{}}}", &members[1..])
}

fn free_pins(board: Board) -> impl Iterator<Item = u8> {
    (0..60).filter(move |&pin| board.check_pin(pin).is_ok() && pin != board.button_pin())
}

fn alike(board: &str, outputs: usize, leds: usize, order: &str) -> Result<Settings, String> {
    let pins: Vec<_> = free_pins(board.parse().unwrap()).take(outputs).collect();
    let more: Vec<_> = pins[1..].iter().map(|pin| json!({"pin": pin, "leds": leds})).collect();
    let body =
        json!({"pin": pins[0], "leds": leds, "order": order, "more_outputs": more, "max_ma": 0});
    edit(board, &body)
}

/// The figures of `docs/controller.md`.
#[test]
fn each_chip_takes_its_limit_and_names_it_one_led_later() {
    for (chip, outputs, order, most, refusal) in [
        ("esp32c3", 4, "GRB", 500, "2000 LEDs of this kind in all, not 2004"),
        ("esp32c3", 2, "GRB", 669, "each can have 1 to 669 LEDs, not 670"),
        ("esp32c3", 4, "GRBW", 500, "2000 LEDs of this kind in all"),
        ("esp32c6", 8, "GRB", 512, "4096 LEDs of this kind in all"),
        ("esp32c6", 16, "GRB", 256, "each can have 1 to 256 LEDs"),
        ("esp32c6", 8, "GRBW", 384, "3072 LEDs of this kind in all"),
        ("esp32s3", 8, "GRB", 512, "4096 LEDs of this kind in all"),
        ("esp32s3", 16, "GRB", 256, "each can have 1 to 256 LEDs"),
        ("esp32", 8, "GRB", 125, "1000 LEDs of this kind in all"),
        ("esp32s3", 2, "GRB", 522, "each can have 1 to 522 LEDs"),
        ("esp32", 2, "GRB", 163, "each can have 1 to 163 LEDs"),
        ("esp32", 9, "GRB", 76, "each can have 1 to 76 LEDs"),
        ("esp32c5", 2, "GRB", 163, "each can have 1 to 163 LEDs"),
        ("esp32", 1, "GRBW", 1000, "1 to 1000 LEDs"),
        ("esp32c5", 8, "GRB", 125, "1000 LEDs of this kind in all"),
    ] {
        let board = format!("{chip}-devkit");
        assert_eq!(alike(&board, outputs, most, order).unwrap().leds(), outputs * most);
        let why = alike(&board, outputs, most + 1, order).unwrap_err();
        assert!(why.contains(refusal), "{chip}: {why}");
    }
}

#[test]
fn all_lanes_that_the_settings_allow_fit_the_buffers() {
    let (mut random, mut allowed) = (fastrand::Rng::with_seed(1), 0);
    for &board in Board::ALL.iter().filter(|board| max_leds(board.chip()) > 0) {
        let chip = board.chip();
        assert!(most_universes(chip) <= MOST_UNIVERSES);
        for _ in 0..300 {
            let (mut settings, count) = (Settings::default(), random.usize(2..=max_outputs(chip)));
            let model = *random.choice(Model::ALL).unwrap();
            let mut outputs = free_pins(board).take(count).map(|pin| {
                let order = if random.u8(..8) == 0 { ColorOrder::GRBW } else { model.order() };
                Output { pin, leds: random.u16(1..=(3 * max_leds(chip) / count / 2) as u16), order }
            });
            let (first, strip) = (outputs.next().unwrap(), &mut settings.strip);
            (strip.pin, strip.leds, strip.order) = (first.pin, first.leds, first.order);
            (strip.model, strip.max_ma) = (model, 0);
            settings.more_outputs = outputs.try_fold(MoreOutputs::NONE, MoreOutputs::and).unwrap();
            if settings.check(board).is_ok() {
                let lanes = settings.lanes().unwrap();
                assert!(
                    (1..=max_frame_words(chip)).contains(&lanes.frame_words(chip)),
                    "{lanes:?}"
                );
                assert!(lanes.buffer_len() <= max_frame_bytes(chip), "{lanes:?}");
                allowed += 1;
            }
        }
    }
    assert!(allowed > 100, "{allowed}");
}

#[test]
fn each_refusal_names_its_cause() {
    let output = |pin| json!({"pin": pin, "leds": 10});
    for (body, why) in [
        (json!({"more_outputs": [output(4)]}), "two outputs have GPIO4"),
        (json!({"more_outputs": [output(9)]}), "BOOT button"),
        (json!({"more_outputs": ([0, 1, 5, 6].map(output))}), "can drive 4 outputs, not 5"),
        (json!({"more_outputs": vec![output(5); 16]}), "15 at most"),
        (json!({"more_outputs": [{"pin": 5}]}), "a pin and leds"),
        (json!({"more_outputs": [{"pin": 5, "leds": 0}]}), "LEDs, not 0"),
        (json!({"more_outputs": [{"pin": 5, "leds": 1, "model": "ws2811"}]}), "no setting"),
        (json!({"more_outputs": [{"pin": 5, "leds": 600}]}), "over the budget of 500 mA"),
        (json!({"matrix": {"panel": {"width": 8, "height": 4}}}), "1 to 30 LEDs"),
        (json!({"matrix": {"panel": {"width": 8}}}), "a width and a height"),
        (json!({"matrix": {}}), "has a panel"),
        (json!({"boot_preset": 251}), "1 to 250"),
        (json!({"artnet_universe": 32_768}), "0 to 32767"),
        (json!({"universe_size": 511}), "510 or 512"),
        (json!({"first_channel": 0}), "1 or more"),
    ] {
        let refusal = edit("esp32c3-devkit", &body).unwrap_err();
        assert!(refusal.contains(why), "{body}: {refusal}");
    }
}

#[test]
fn a_matrix_follows_the_wire_through_its_panels() {
    let picture = |matrix: Json| {
        let matrix = edit("esp32c3-devkit", &json!({"matrix": matrix})).unwrap().matrix.unwrap();
        let row = |y| (0..matrix.width()).map(|x| matrix.index(x, y).unwrap()).collect();
        (0..matrix.height()).map(row).collect::<Vec<Vec<_>>>()
    };
    let panel = |start, vertical| json!({"width": 3, "height": 2, "start": start, "vertical": vertical, "serpentine": true});
    assert_eq!(picture(json!({"panel": panel("top-right", false)})), [[2, 1, 0], [3, 4, 5]]);
    assert_eq!(picture(json!({"panel": panel("bottom-left", false)})), [[5, 4, 3], [0, 1, 2]]);
    assert_eq!(picture(json!({"panel": panel("bottom-left", true)})), [[1, 2, 5], [0, 3, 4]]);
    assert_eq!(picture(json!({"panel": panel("bottom-right", true)})), [[5, 2, 1], [4, 3, 0]]);
    let panels = json!({"width": 2, "height": 2, "serpentine": true});
    let wall =
        json!({"panel": {"width": 2, "height": 1}, "panels": panels, "odd_rows_turned": true});
    assert_eq!(picture(wall), [[0, 1, 2, 3], [7, 6, 5, 4]]);
}

#[test]
fn whatever_is_taken_from_damaged_json_is_shown_so_that_it_comes_back() {
    let body = json!({
        "more_outputs": [{"pin": 5, "leds": 10, "order": "RGB"}, {"pin": 6, "leds": 20}],
        "matrix": {"panel": {"width": 4, "height": 3, "start": "top-right", "vertical": true},
                   "panels": {"width": 2, "height": 2, "serpentine": true}, "odd_rows_turned": true},
        "boot_preset": 3, "artnet_universe": 17, "universe_size": 512, "first_channel": 3001,
    });
    let (mut random, mut taken, default) = (fastrand::Rng::with_seed(2), 0, Settings::default());
    for _ in 0..5000 {
        let mut bytes = body.to_string().into_bytes();
        let at = random.usize(..bytes.len());
        let digits = (0..random.usize(..5)).map(|_| random.u8(b'0'..=b'9')).collect::<Vec<_>>();
        bytes.splice(at..at + random.usize(..2), digits);
        if let Ok(read) = parse(&bytes, &default) {
            assert_eq!(parse(shown(&read).as_bytes(), &default), Ok(read));
            taken += usize::from(read.check(Board::ALL[0]).is_ok());
        }
    }
    assert!((100..2500).contains(&taken), "{taken}");
}
