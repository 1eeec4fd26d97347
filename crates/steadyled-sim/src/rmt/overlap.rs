//! The rule that a channel starts only in RAM that no running channel uses.

use std::ops::Range;

use super::RmtModel;

impl RmtModel {
    /// Reports each transfer from the `window` in which `channel` is about to start.
    pub(super) fn check_senders_in(&mut self, window: &Range<usize>, channel: usize) {
        for other in 0..self.transmitters.len() {
            let transmitter = &self.transmitters[other];
            if transmitter.is_busy() && overlap(&transmitter.window(), window) {
                self.report(channel, &format!("shares RAM with channel {other}, which is sending"));
            }
        }
    }

    /// Likewise for the receivers. One that starts is enabled already, so it is the `except`.
    pub(super) fn check_receivers_in(
        &mut self,
        window: &Range<usize>,
        channel: usize,
        except: Option<usize>,
    ) {
        for index in 0..self.receivers.len() {
            let receiver = &self.receivers[index];
            let other = receiver.channel();
            if receiver.settings().enabled
                && Some(other) != except
                && overlap(&receiver.window(), window)
            {
                let what = format!("shares RAM with channel {other}, which is receiving");
                self.report(channel, &what);
            }
        }
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
