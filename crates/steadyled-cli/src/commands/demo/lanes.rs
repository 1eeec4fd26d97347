//! How a demo is shared out among lanes.

use steadyled::Lanes;
use steadyled_programs::Board;

use super::args::{DemoArgs, OutputKind};

/// How many strips the flags ask for. Any other output has one.
pub fn count(args: &DemoArgs) -> usize {
    if !matches!(args.output, OutputKind::Lanes) {
        return 1;
    }
    args.lanes.map_or(most(args.board), |count| count as usize)
}

/// The lowest pins that leave the USB port and the BOOT button free.
pub fn pins(board: Board, lanes: &Lanes) -> Vec<u8> {
    let pins = &board.chip().facts().pins;
    let is_free = |pin: &u8| !pins.usb.contains(pin) && *pin != pins.boot;
    pins.outputs.iter().cloned().flatten().filter(is_free).take(lanes.count()).collect()
}

/// The end of a refusal: a board that has so many lanes, if there is one.
pub fn other_board(count: usize) -> String {
    let board = Board::ALL.iter().find(|&&board| (1..=most(board)).contains(&count));
    board.map(|&board| format!("; --board {} has {}", board.id(), most(board))).unwrap_or_default()
}

fn most(board: Board) -> usize {
    board.chip().facts().lanes.as_ref().map_or(0, |bus| bus.widest.into())
}
