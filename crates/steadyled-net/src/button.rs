//! The boot button, which resets the device when it is held.

use embassy_time::{Duration, Instant, Timer};

const HOLD: Duration = Duration::from_secs(5);
/// The contact may be open for less than this without ending a press.
const BOUNCE: Duration = Duration::from_millis(50);
const POLL: Duration = Duration::from_millis(20);

/// Returns once the button has been held for five seconds and let go.
///
/// It waits for the release, because a chip that restarts with the button down may stop in its
/// serial loader.
pub async fn held(mut is_down: impl FnMut() -> bool) {
    let mut button = Button::default();
    while !button.ends_a_hold(is_down(), Instant::now()) {
        Timer::after(POLL).await;
    }
}

#[derive(Default)]
struct Button {
    /// A pin that has been low from the start is wired so, and is not being pressed.
    seen_up: bool,
    /// When this press was first and last seen.
    press: Option<(Instant, Instant)>,
    up_since: Option<Instant>,
}

impl Button {
    fn ends_a_hold(&mut self, is_down: bool, now: Instant) -> bool {
        if is_down {
            let began = self.press.map_or(now, |(began, _)| began);
            (self.press, self.up_since) = (self.seen_up.then_some((began, now)), None);
            return false;
        }
        if now - *self.up_since.get_or_insert(now) < BOUNCE {
            return false;
        }
        self.seen_up = true;
        self.press.take().is_some_and(|(began, last)| last - began >= HOLD)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The millisecond at which a button that is down at these times resets.
    fn reset_at(is_down: impl Fn(u64) -> bool) -> Option<u64> {
        let mut button = Button::default();
        let mut times = (0..60_000).step_by(20);
        times.find(|&ms| button.ends_a_hold(is_down(ms), Instant::from_millis(ms)))
    }

    #[test]
    fn five_seconds_reset_on_release_even_if_the_contact_bounces() {
        assert_eq!(reset_at(|ms| (1000..=6000).contains(&ms)), Some(6080));
        assert_eq!(reset_at(|ms| (1000..9000).contains(&ms) && ms % 500 != 40), Some(9060));
    }

    #[test]
    fn nothing_less_resets() {
        assert_eq!(reset_at(|ms| (1000..6000).contains(&ms)), None);
        assert_eq!(reset_at(|ms| ms % 4000 >= 200), None, "presses do not add up");
        assert_eq!(reset_at(|ms| ms < 30_000), None, "low from the start");
    }
}
