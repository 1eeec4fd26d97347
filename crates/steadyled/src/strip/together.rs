//! Refreshes that start several RMT strips at the same moment.

use super::Strip;
use crate::{
    error::Error,
    output::{
        BackgroundOutput, Lent,
        rmt::{RmtOutput, RmtPort},
    },
};

/// Refreshes all `strips` side by side, in the time of the longest.
///
/// The ESP32 starts them one after the other, and all later chips within three ticks,
/// with interrupts masked. They must be plain RMT strips; those with a pipeline or two buffers can
/// run side by side from separate tasks. A strip whose frame is cut sends it again by itself.
///
/// # Errors
///
/// The first strip's error that there is. Every strip has had its try by then.
pub fn refresh_together<P: RmtPort>(
    strips: &mut [&mut Strip<'_, RmtOutput<P>>],
) -> Result<(), Error> {
    /// Ends the loans even if a wait unwinds.
    struct Loans<'a, 's, 'b, P: RmtPort>(&'a mut [&'s mut Strip<'b, RmtOutput<P>>]);
    impl<P: RmtPort> Drop for Loans<'_, '_, '_, P> {
        fn drop(&mut self) {
            self.0.iter_mut().for_each(|strip| strip.take_back());
        }
    }

    strips.iter_mut().for_each(|strip| strip.output_mut().stop());
    let Some(gate) = strips.first().map(|strip| strip.output().gate()) else { return Ok(()) };
    gate.enter();
    let loans = Loans(strips);
    // SAFETY: all have stopped, and `loans` takes the pixels back before the borrows end.
    unsafe { start(loans.0) };
    let outcomes = loans.0.iter_mut().map(|strip| strip.output_mut().finish());
    outcomes.fold(Ok(()), Result::and)
}

/// Like [`refresh_together`], while other tasks run.
///
/// # Errors
///
/// As [`refresh_together`].
pub async fn refresh_together_async<P: RmtPort>(
    strips: &mut [&mut Strip<'static, RmtOutput<P>>],
) -> Result<(), Error> {
    for strip in strips.iter_mut() {
        strip.output_mut().stop_async().await;
    }
    let Some(gate) = strips.first().map(|strip| strip.output().gate()) else { return Ok(()) };
    gate.enter_async().await;
    // SAFETY: all have stopped, and their buffers are never freed.
    unsafe { start(strips) };
    let mut outcome = Ok(());
    for strip in strips {
        outcome = outcome.and(strip.output_mut().finish_async().await);
    }
    outcome
}

/// # Safety
///
/// The strips have stopped, one frame has entered the gate, and each buffer outlives its loan.
unsafe fn start<P: RmtPort>(strips: &mut [&mut Strip<'_, RmtOutput<P>>]) {
    // If one of them must send a reset first, all do, so that their bits stay side by side.
    let rested = strips.iter().all(|strip| strip.output().is_rested());
    let mut group = 0;
    for strip in strips.iter_mut() {
        if group != 0 {
            strip.output().gate().enter();
        }
        group |= 1 << strip.output().channel();
        let pixels: Lent = strip.lend();
        // SAFETY: the strip takes the loan back before it writes; the caller vouches for the rest.
        unsafe { strip.output_mut().load_in_gate(pixels, rested) };
    }
    strips[0].output().start_group(group);
}
