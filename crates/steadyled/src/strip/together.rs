//! Refreshes that start several RMT strips at the same moment.

use super::Strip;
use crate::{
    error::Error,
    output::{
        BackgroundOutput, DoubleBuffered, Lent, Output, Unreported,
        rmt::{RmtOutput, RmtPort, Start},
    },
    pipeline::{Corrected, PipelineOutput},
};

/// An RMT output, with or without a pipeline and double buffering, for [`refresh_together`].
pub trait GroupOutput<P: RmtPort>: Output {
    #[doc(hidden)]
    fn rmt(&mut self) -> &mut RmtOutput<P>;

    /// The bytes that the RMT is to send for `pixels`.
    ///
    /// # Safety
    ///
    /// The RMT has stopped, and `pixels` are lent.
    #[doc(hidden)]
    unsafe fn frame(&mut self, pixels: Lent) -> Lent;

    /// Its frame has ended, and went out `whole` or did not.
    #[doc(hidden)]
    fn ended(&mut self, _whole: bool) {}

    /// What it is left to the next call to report, if frames end in the background.
    #[doc(hidden)]
    fn unreported(&mut self) -> Option<&mut Unreported> {
        None
    }
}

impl<P: RmtPort> GroupOutput<P> for RmtOutput<P> {
    fn rmt(&mut self) -> &mut Self {
        self
    }

    unsafe fn frame(&mut self, pixels: Lent) -> Lent {
        pixels
    }
}

impl<P: RmtPort> GroupOutput<P> for Corrected<RmtOutput<P>> {
    fn rmt(&mut self) -> &mut RmtOutput<P> {
        self.inner_mut()
    }

    unsafe fn frame(&mut self, pixels: Lent) -> Lent {
        // SAFETY: the caller lends `pixels`.
        self.next_frame(unsafe { pixels.as_slice() })
    }

    fn ended(&mut self, whole: bool) {
        self.stage_mut().ended(whole);
    }
}

impl<P: RmtPort, O: GroupOutput<P> + BackgroundOutput> GroupOutput<P> for DoubleBuffered<O> {
    fn rmt(&mut self) -> &mut RmtOutput<P> {
        self.inner_mut().rmt()
    }

    unsafe fn frame(&mut self, pixels: Lent) -> Lent {
        // SAFETY: passed on to the caller.
        unsafe {
            let copy = self.copy(pixels.as_slice());
            self.inner_mut().frame(copy)
        }
    }

    fn ended(&mut self, whole: bool) {
        self.inner_mut().ended(whole);
    }

    fn unreported(&mut self) -> Option<&mut Unreported> {
        Some(&mut self.unreported)
    }
}

/// Refreshes all `strips` side by side, in the time of the longest.
///
/// The ESP32 starts them one after the other, and all later chips within three ticks, with
/// interrupts masked. They are RMT strips of one type: all plain, all with a pipeline, or all
/// double-buffered, and then it returns as soon as they have started. A strip whose frame is cut
/// sends it again by itself.
///
/// # Errors
///
/// The first strip's error that there is. Every strip has had its try by then.
pub fn refresh_together<P: RmtPort>(
    strips: &mut [&mut Strip<'_, impl GroupOutput<P>>],
) -> Result<(), Error> {
    /// Ends the loans even if a wait unwinds.
    struct Loans<'a, 's, 'b, O: Output>(&'a mut [&'s mut Strip<'b, O>]);
    impl<O: Output> Drop for Loans<'_, '_, '_, O> {
        fn drop(&mut self) {
            self.0.iter_mut().for_each(|strip| strip.take_back());
        }
    }

    for output in strips.iter_mut().map(|strip| strip.output_mut()) {
        drop_frame_unless_in_background(output);
        let before = output.rmt().finish();
        keep(output, before);
    }
    let Some(gate) = strips.first_mut().map(|strip| strip.output_mut().rmt().gate()) else {
        return Ok(());
    };
    gate.enter();
    let loans = Loans(strips);
    // SAFETY: all have stopped, and `loans` takes the pixels back before the borrows end.
    unsafe { start(loans.0) };
    let outcomes = loans.0.iter_mut().map(|strip| {
        strip.output_mut().unreported().map(Unreported::take).unwrap_or_else(|| {
            let outcome = strip.output_mut().rmt().finish();
            strip.output_mut().ended(outcome.is_ok());
            outcome
        })
    });
    outcomes.fold(Ok(()), Result::and)
}

/// Like [`refresh_together`], while other tasks run.
///
/// # Errors
///
/// As [`refresh_together`].
pub async fn refresh_together_async<P: RmtPort>(
    strips: &mut [&mut Strip<'static, impl GroupOutput<P>>],
) -> Result<(), Error> {
    for output in strips.iter_mut().map(|strip| strip.output_mut()) {
        drop_frame_unless_in_background(output);
        let before = output.rmt().finish_async().await;
        keep(output, before);
    }
    let Some(gate) = strips.first_mut().map(|strip| strip.output_mut().rmt().gate()) else {
        return Ok(());
    };
    gate.enter_async().await;
    // SAFETY: all have stopped, and their buffers are never freed.
    unsafe { start(strips) };
    let mut outcome = Ok(());
    for strip in strips {
        outcome = outcome.and(match strip.output_mut().unreported().map(Unreported::take) {
            Some(before) => before,
            None => {
                let own = strip.output_mut().rmt().finish_async().await;
                strip.output_mut().ended(own.is_ok());
                own
            }
        });
    }
    outcome
}

/// Nobody waits for a frame whose future was dropped.
fn drop_frame_unless_in_background<P: RmtPort>(output: &mut impl GroupOutput<P>) {
    if output.unreported().is_none() {
        output.rmt().abandon();
    }
}

fn keep<P: RmtPort>(output: &mut impl GroupOutput<P>, outcome: Result<(), Error>) {
    if let Some(unreported) = output.unreported() {
        unreported.keep(outcome);
        output.ended(outcome.is_ok());
    }
}

/// # Safety
///
/// The strips have stopped, one frame has entered the gate, and each buffer outlives its loan.
unsafe fn start<P: RmtPort>(strips: &mut [&mut Strip<'_, impl GroupOutput<P>>]) {
    // If one of them must send a reset first, all do, so that their bits stay side by side.
    let rested = strips.iter_mut().all(|strip| strip.output_mut().rmt().is_rested());
    let start = if rested { Start::InGroup } else { Start::InGroupAfterReset };
    let mut group = 0;
    for strip in strips.iter_mut() {
        let (pixels, output) = (strip.lend(), strip.output_mut());
        if group != 0 {
            output.rmt().gate().enter();
        }
        group |= 1 << output.rmt().channel();
        // SAFETY: the strip takes the loan back before it writes, and a stage's own buffer changes
        // only once the RMT has let go of it. The caller vouches for the rest.
        unsafe {
            let frame = output.frame(pixels);
            output.rmt().load_in_gate(frame, start);
        }
    }
    strips[0].output_mut().rmt().start_group(group);
}
