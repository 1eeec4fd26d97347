//! `refresh_together` on strips with a pipeline, double buffering, or both.

use steadyled::{
    Chip, Corrected, Error, GroupOutput, RmtConfig, RmtOutput, Strip, StripConfig,
    refresh_together, refresh_together_async,
};
use steadyled_sim::{Stalls, VirtualBoard, VirtualChannel};
use steadyled_wave::{MILLISECOND, frames};

use crate::support::*;

const CONFIG: StripConfig = StripConfig::new(60);

#[derive(Clone, Copy)]
struct Mode {
    has_pipeline: bool,
    in_background: bool,
    is_async: bool,
}

/// Runs `$test(board, strips, mode)` on two strips that never resend, in each mode.
macro_rules! in_each_mode {
    ($new_board:expr, $test:ident) => {
        in_each_mode!($new_board, $test, true, false, corrected);
        in_each_mode!($new_board, $test, false, true, |strip: RmtStrip<'static>| {
            strip.double_buffered(buffer(CONFIG)).unwrap()
        });
        in_each_mode!($new_board, $test, true, true, |strip| corrected(strip).double_buffered());
    };
    ($new_board:expr, $test:ident, $has_pipeline:expr, $in_background:expr, $stack:expr) => {
        for is_async in [false, true] {
            let board: &VirtualBoard = Box::leak(Box::new($new_board));
            let rmt = RmtConfig::new().with_strips(2).with_max_resends(0);
            let strips =
                [0, 1].map(|pin| board.rmt_strip(pin, CONFIG, rmt, buffer(CONFIG)).unwrap());
            let mode =
                Mode { has_pipeline: $has_pipeline, in_background: $in_background, is_async };
            $test(board, strips.map($stack), mode);
        }
    };
}

fn corrected(strip: RmtStrip<'_>) -> Strip<'static, Corrected<RmtOutput<VirtualChannel<'_>>>> {
    strip.with_pipeline(NO_GREEN, buffer(CONFIG)).unwrap()
}

impl Mode {
    /// Draws a frame, refreshes, and draws over it. Gives the outcome, and what each strip should show.
    fn refresh<'a>(
        self,
        board: &'a VirtualBoard,
        strips: &mut [Strip<'static, impl GroupOutput<VirtualChannel<'a>>>; 2],
        round: u64,
    ) -> (Result<(), Error>, [Vec<u8>; 2]) {
        let mut drawn = [0, 1].map(|pin| pattern(2 * round + pin, CONFIG.buffer_len()));
        for (strip, bytes) in strips.iter_mut().zip(&mut drawn) {
            strip.as_bytes_mut().copy_from_slice(bytes);
            if self.has_pipeline {
                bytes.iter_mut().step_by(3).for_each(|green| *green = 0);
            }
        }
        let all = &mut strips.each_mut();
        let outcome = match self.is_async {
            true => board.block_on(refresh_together_async(all)),
            false => refresh_together(all),
        };
        strips.iter_mut().for_each(|strip| strip.as_bytes_mut().fill(0x5a));
        (outcome, drawn)
    }
}

#[test]
fn frames_start_together_and_show_what_was_drawn() {
    fn test<'a>(
        board: &'a VirtualBoard,
        mut strips: [Strip<'static, impl GroupOutput<VirtualChannel<'a>>>; 2],
        mode: Mode,
    ) {
        let drawn = [0, 1, 2].map(|round| {
            let (outcome, drawn) = mode.refresh(board, &mut strips, round);
            assert_eq!((outcome, board.flash_gate().is_sending()), (Ok(()), mode.in_background));
            drawn
        });
        drop(strips);
        assert!(!board.flash_gate().is_sending());
        let [first, second] = [0, 1].map(|pin| frames(&line_on(board, pin)));
        let both = || first.iter().zip(&second);
        assert!(both().map(|(a, b)| [a.bytes.clone(), b.bytes.clone()]).eq(drawn));
        assert!(both().all(|(a, b)| a.start == b.start));
    }
    for chip in [Chip::Esp32c3, Chip::Esp32s3] {
        in_each_mode!(VirtualBoard::new(chip), test);
    }
}

#[test]
fn a_cut_frame_is_reported_once_and_shows_no_wrong_colour() {
    fn test<'a>(
        board: &'a VirtualBoard,
        mut strips: [Strip<'static, impl GroupOutput<VirtualChannel<'a>>>; 2],
        mode: Mode,
    ) {
        let rounds = [0, 1, 2, 3].map(|round| mode.refresh(board, &mut strips, round));
        let cut = rounds.each_ref().map(|round| matches!(round.0, Err(Error::FrameCut { .. })));
        assert_eq!(cut, [!mode.in_background, mode.in_background, false, false]);
        assert_eq!(strips.each_ref().map(|strip| strip.stats().failures), [1, 1]);
        drop(strips);
        for pin in 0..2 {
            let latches = leds_for(CONFIG).watch(&line_on(board, pin as u8));
            let drawn = rounds.iter().map(|round| &round.1[pin]);
            assert_eq!(wrong_led(&latches[0], 3, drawn.clone().take(1)), None);
            assert!(latches[1..].iter().map(|latch| &latch.leds).eq(drawn.skip(1)));
        }
    }
    let stalls = || Stalls::at(&[(MILLISECOND, 500 * US)]);
    in_each_mode!(VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls()), test);
}
