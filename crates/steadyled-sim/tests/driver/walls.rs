//! Tiles, maps, users' own arrangements and walls, as the LEDs show them.

use embedded_graphics::{pixelcolor::Rgb888, prelude::*, primitives::Rectangle};
use fastrand::Rng;
use steadyled::{
    Arrangement, Chip, ColorOrder, Depth, Error, Lanes, Layout, Map, Rgb, Rgbw, RmtConfig,
    Rotation, Run, StripConfig, Tiles, Wall,
    effects::{Builtin, Canvas, CrossFade, Effect, Params},
};
use steadyled_sim::VirtualBoard;

use crate::support::*;

const RGB: StripConfig = StripConfig::new(1).with_order(ColorOrder::RGB);
const PANEL: Layout = Layout::matrix(4, 4).serpentine();
const USUAL: Params = Params::new();

/// Red is `10 * (y + 1) + x`.
struct Places;

impl Effect for Places {
    fn draw(&self, canvas: Canvas<'_>, _: &Params, _: u64) -> Result<(), Error> {
        canvas.paint(|x, y| Rgb::new((10 * (y + 1) + x) as u8, 0, 0))
    }
}

/// Each LED's red, after [`Places`] is drawn and sent.
fn places(arrangement: impl Arrangement) -> Vec<u8> {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), RGB.with_leds(arrangement.end()));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.draw_on(arrangement, &Places, &USUAL, 0).and_then(|()| strip.refresh()).unwrap();
    shown(&board, config)[0].iter().copied().step_by(3).collect()
}

/// wled/WLED#3038
#[test]
fn four_serpentine_panels_show_one_picture() {
    let first = [10, 11, 12, 13, 23, 22, 21, 20, 30, 31, 32, 33, 43, 42, 41, 40];
    let square = Layout::matrix(2, 2);
    for (grid, corners) in [
        (square, [0, 4, 40, 44]),
        (square.serpentine(), [0, 4, 44, 40]),
        (square.transposed(), [0, 40, 4, 44]),
    ] {
        let expected = corners.map(|corner| first.map(|place| place + corner));
        assert_eq!(places(Tiles::new(PANEL, grid)), expected.as_flattened());
    }
}

#[test]
fn each_panel_can_have_its_own_wiring() {
    let (panel, pair) = (Layout::matrix(2, 2), Layout::line(2));
    let panels = [panel, panel.transposed()];
    let mixed = Tiles::of_panels(&panels, pair).unwrap().starting_at(1);
    assert_eq!(places(mixed), [0, 10, 11, 20, 21, 12, 22, 13, 23]);
    let turned = Tiles::new(panel.starting_at(1), pair.transposed()).odd_rows_turned();
    assert_eq!(places(turned), [0, 10, 11, 20, 21, 0, 41, 40, 31, 30]);
    assert_eq!(Tiles::of_panels(&[panel, PANEL], pair), None);
    assert_eq!(Tiles::of_panels(&[], pair), None);
}

#[test]
fn a_ring_has_gaps_and_a_map_that_is_too_long_is_refused() {
    const X: u16 = Map::GAP;
    const RING: Map = Map::new(4, &[X, 0, 1, X, 8, X, X, 2, 7, X, X, 3, X, 6, 5]);
    assert_eq!(places(RING), [11, 12, 23, 33, 0, 42, 41, 30, 20]);

    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt_strip(&board, RGB.with_leds(9), RmtConfig::new());
    let mut ring = strip.view(RING).unwrap();
    ring.clear(Rgb888::RED).unwrap();
    assert_eq!([ring.pixel(1, 0), ring.pixel(1, 1)], [255, 0].map(|r| Ok(Rgbw::new(r, 0, 0, 0))));
    assert!(matches!(ring.pixel(4, 0), Err(Error::OutsideLayout { .. })));
    let error = strip.draw_on(Map::new(2, &[0, 9]), &Places, &USUAL, 0).unwrap_err();
    assert_eq!(error.to_string(), "there is no pixel 9: the strip has 9 LEDs, counted from 0");
    let huge = Layout::matrix(usize::MAX, 2);
    assert!(strip.view(Tiles::new(huge, huge)).is_err());
    assert_eq!(strip.draw_on(Map::new(0, &[0]), &Builtin::Fire, &USUAL, 0), Ok(()));
}

/// Groups of two on a line of eight, mirrored about its middle.
struct Mirrored;

impl Arrangement for Mirrored {
    fn width(&self) -> usize {
        2
    }

    fn height(&self) -> usize {
        1
    }

    fn index(&self, x: usize, _: usize) -> Option<usize> {
        Some(2 * x)
    }

    fn copies(&self) -> usize {
        4
    }

    fn copy_index(&self, x: usize, _: usize, copy: usize) -> Option<usize> {
        let led = 2 * x + copy % 2;
        Some(if copy < 2 { led } else { 7 - led })
    }
}

/// Claims to fit four LEDs, whatever its run says.
struct Careless(Run);

impl Arrangement for Careless {
    fn width(&self) -> usize {
        4
    }

    fn height(&self) -> usize {
        1
    }

    fn index(&self, x: usize, _: usize) -> Option<usize> {
        Some(x)
    }

    fn run(&self, _: usize, _: usize) -> Run {
        self.0
    }
}

#[test]
fn an_own_arrangement_can_group_and_mirror_and_cannot_write_past_the_strip() {
    assert_eq!(places(Mirrored), [10, 10, 11, 11, 11, 11, 10, 10]);
    for step in [isize::MIN, -1, 0, 1, 2, isize::MAX] {
        for (first, pixels) in [(0, 0), (0, usize::MAX), (3, 4), (4, 4), (usize::MAX, 4)] {
            let (board, mut bytes) = (VirtualBoard::new(Chip::Esp32c3), [0; 36]);
            let own = &mut bytes[12..24];
            let mut strip = board.rmt_strip(PIN, RGB.with_leds(4), RmtConfig::new(), own).unwrap();
            strip.view(Careless(Run::new(first, step, pixels))).unwrap().fill(Rgb::WHITE).unwrap();
            drop(strip);
            assert_eq!([&bytes[..12], &bytes[24..]], [[0; 12]; 2]);
        }
    }
}

fn random_layout(rng: &mut Rng, most: usize) -> Layout {
    let mut layout = Layout::matrix(rng.usize(1..=most), rng.usize(1..=most));
    let turn = |it: Layout| it.rotated(Rotation::Deg90);
    for change in
        [Layout::serpentine, Layout::reversed, Layout::mirrored_x, Layout::mirrored_y, turn]
    {
        layout = if rng.bool() { change(layout) } else { layout };
    }
    layout
}

#[test]
fn a_wall_of_unlike_strips_shows_what_one_plain_matrix_does() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let tiles = Tiles::new(random_layout(rng, 5), random_layout(rng, 3)).starting_at(2);
        let (width, height, leds) = (tiles.width(), tiles.height(), tiles.end());
        let mut table: Vec<_> = (0..width * height)
            .map(|at| tiles.index(at % width, at / width).unwrap() as u16)
            .map(|led| if rng.u8(..6) == 0 { Map::GAP } else { led })
            .collect();
        rng.shuffle(&mut table[..width * height / 3]);
        let map = Map::new(width, &table);
        let arrangement: &dyn Arrangement = if rng.bool() { &tiles } else { &map };

        let board = VirtualBoard::new(Chip::Esp32s3);
        let (split, depth) = (rng.usize(1..leds), [Depth::Bits8, Depth::Bits16][rng.usize(..2)]);
        let mut order = || ColorOrder::ALL[rng.usize(..30)];
        let mut spi = spi_strip(&board, RGB.with_leds(split).with_order(order()).with_depth(depth));
        let [mut rmt, mut plain] =
            [(5, leds - split, order()), (6, leds, ColorOrder::GRB)].map(|(pin, leds, order)| {
                let config = RGB.with_leds(leds).with_order(order);
                board
                    .rmt_strip(pin, config, RmtConfig::new().with_strips(2), buffer(config))
                    .unwrap()
            });
        let old = Rgbw::new(1, 2, 3, if rmt.config().order().has_white() { 99 } else { 0 });
        rmt.fill(old).unwrap();

        let fade = CrossFade::new((Builtin::Noise, USUAL), (Builtin::Rainbow, USUAL), 0, 1000);
        let (time_ms, matrix) = (rng.u64(..1500), Layout::matrix(width, height));
        Wall::new([&mut spi, &mut rmt]).draw_on(arrangement, &fade, &USUAL, time_ms).unwrap();
        plain.draw_on(matrix, &fade, &USUAL, time_ms).unwrap();

        let mut untouched = vec![true; leds];
        for at in 0..width * height {
            let Some(led) = arrangement.index(at % width, at / width) else { continue };
            let found = if led < split { spi.pixel(led) } else { rmt.pixel(led - split) };
            let [found, meant] = [found, plain.pixel(at)].map(Result::unwrap);
            // A fade in 16 bits rounds differently.
            let slack = u8::from(led < split && depth == Depth::Bits16);
            let pairs = [(found.r, meant.r), (found.g, meant.g), (found.b, meant.b), (found.w, 0)];
            assert!(pairs.iter().all(|&(a, b)| a.abs_diff(b) <= slack), "seed {seed}: LED {led}");
            untouched[led] = false;
        }
        assert!((split..leds).all(|led| !untouched[led] || rmt.pixel(led - split) == Ok(old)));
    }
}

#[test]
fn embedded_graphics_draws_across_lanes_and_another_strip() {
    let (board, row) = (VirtualBoard::new(Chip::Esp32s3), RGB.with_leds(4));
    let lanes = Lanes::repeat(row, 2);
    let (pixels, frame) = (buffer(lanes.strip()), frame_buffer(lanes.frame_words(Chip::Esp32s3)));
    let mut top = board.lanes_strip(&[5, 6], lanes, pixels, frame).unwrap();
    let mut bottom = rmt_strip(&board, row, RmtConfig::new()).into_any();
    let _: &steadyled_sim::AnyStrip<'_> = &bottom;

    let mut wall = Wall::new([&mut top, &mut bottom]);
    assert!(matches!(wall.view(PANEL), Err(Error::LayoutTooLong { leds: 12, .. })));
    let bar = Rectangle::new(Point::new(1, -5), Size::new(1, 50));
    wall.view(Layout::matrix(4, 3).serpentine()).unwrap().fill_solid(&bar, Rgb888::RED).unwrap();
    top.refresh().and(bottom.refresh()).unwrap();
    for (pin, lit) in [(5, 1), (6, 2), (PIN, 1)] {
        let mut expected = [0; 12];
        expected[3 * lit] = 255;
        assert_eq!(leds_for(row).watch(&line_on(&board, pin))[0].leds, expected);
    }
}

#[test]
fn blurring_crosses_unlike_strips_and_no_gap() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut left = spi_strip(&board, RGB.with_leds(2));
    let config = RGB.with_order(ColorOrder::WBGR);
    let mut right = board.rmt_strip(5, config, RmtConfig::new(), buffer(config)).unwrap();
    let mut wall = Wall::new([&mut left, &mut right]);
    let mut line = wall.view(Map::new(4, &[0, Map::GAP, 1, 2])).unwrap();
    line.add_pixel(2, 0, Rgb::new(90, 30, 0)).unwrap();
    line.blur(255);
    assert_eq!([left.as_bytes(), right.as_bytes()].concat(), [0, 0, 0, 60, 20, 0, 0, 0, 10, 30]);
}
