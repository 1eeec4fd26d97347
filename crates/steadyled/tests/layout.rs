//! Layouts against grids that are written out. Each number is an LED's place along the wire.

use steadyled::{Layout, Rotation::*};

const PANEL: Layout = Layout::matrix(3, 2);
const SNAKE: Layout = PANEL.serpentine();

/// `grid` has its rows from the top, with `/` between them.
#[track_caller]
fn assert_grid(layout: Layout, grid: &str) {
    let (width, height) = (layout.width(), layout.height());
    let row = |y| (0..width).map(|x| layout.index(x, y).unwrap().to_string()).collect::<Vec<_>>();
    assert_eq!((0..height).map(|y| row(y).join(" ")).collect::<Vec<_>>().join(" / "), grid);
    assert_eq!(layout.leds(), grid.split(' ').filter(|&cell| cell != "/").count());
    assert_eq!([layout.index(width, 0), layout.index(0, height)], [None, None]);
}

#[test]
fn lines_and_segments() {
    assert_grid(Layout::line(4), "0 1 2 3");
    assert_grid(Layout::line(4).reversed(), "3 2 1 0");
    assert_grid(Layout::line(4).reversed().reversed(), "0 1 2 3");
    assert_grid(Layout::line(3).starting_at(5).reversed(), "7 6 5");
    assert_grid(Layout::line(3).rotated(Deg90), "2 / 1 / 0");
    assert_eq!(Layout::line(3).starting_at(5).end(), 8);
}

#[test]
fn wirings() {
    assert_grid(PANEL, "0 1 2 / 3 4 5");
    assert_grid(PANEL.reversed(), "5 4 3 / 2 1 0");
    assert_grid(SNAKE, "0 1 2 / 5 4 3");
    assert_grid(SNAKE.reversed(), "5 4 3 / 0 1 2");
    assert_grid(Layout::matrix(2, 3).serpentine(), "0 1 / 3 2 / 4 5");
    assert_grid(Layout::matrix(2, 3).reversed().serpentine(), "5 4 / 2 3 / 1 0");
    assert_grid(Layout::matrix(2, 4).serpentine().transposed(), "0 3 4 7 / 1 2 5 6");
}

#[test]
fn a_turned_picture_has_its_top_left_in_the_next_corner_clockwise() {
    assert_grid(SNAKE.rotated(Deg0), "0 1 2 / 5 4 3");
    assert_grid(SNAKE.rotated(Deg90), "2 3 / 1 4 / 0 5");
    assert_grid(SNAKE.rotated(Deg180), "3 4 5 / 2 1 0");
    assert_grid(SNAKE.rotated(Deg270), "5 0 / 4 1 / 3 2");
    assert_grid(PANEL.rotated(Deg90).starting_at(10).serpentine(), "12 13 / 11 14 / 10 15");
    assert_eq!(SNAKE.rotated(Deg90).rotated(Deg180), SNAKE.rotated(Deg270));
    assert_eq!(SNAKE.rotated(Deg90).rotated(Deg270), SNAKE);
}

#[test]
fn a_mirror_acts_on_the_picture_so_far() {
    assert_grid(SNAKE.mirrored_x(), "2 1 0 / 3 4 5");
    assert_grid(SNAKE.mirrored_y(), "5 4 3 / 0 1 2");
    assert_grid(SNAKE.rotated(Deg90).mirrored_x(), "3 2 / 4 1 / 5 0");
    assert_grid(SNAKE.rotated(Deg90).mirrored_y(), "0 5 / 1 4 / 2 3");
    assert_grid(SNAKE.mirrored_x().rotated(Deg90), "0 5 / 1 4 / 2 3");
}

#[test]
fn no_number_overflows() {
    const MAX: usize = usize::MAX;
    assert_eq!(Layout::matrix(MAX, MAX).leds(), MAX);
    assert_eq!(Layout::matrix(MAX, MAX).index(7, 0), Some(7));
    assert_eq!(Layout::matrix(MAX, MAX).index(1, 1), None);
    assert_eq!(Layout::matrix(MAX, MAX).index(0, 2), None);
    assert_eq!(Layout::line(2).starting_at(MAX).index(1, 0), None);

    let numbers = || [0, 1, 2, MAX / 2, MAX - 1, MAX].into_iter();
    let pairs = || numbers().flat_map(|a| numbers().map(move |b| (a, b)));
    for ((width, height), first) in pairs().flat_map(|size| numbers().map(move |at| (size, at))) {
        let plain = Layout::matrix(width, height).starting_at(first);
        for layout in [plain, plain.serpentine().reversed(), plain.rotated(Deg270).mirrored_x()] {
            for index in pairs().filter_map(|(x, y)| layout.index(x, y)) {
                assert!(index >= first && (index < layout.end() || layout.end() == MAX));
            }
        }
    }
}
