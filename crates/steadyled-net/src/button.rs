//! The boot button, which a program may use, and which resets the device when it is held.

use embassy_time::{Duration, Instant, Timer};

const HOLD: Duration = Duration::from_secs(5);
const SHORT: Duration = Duration::from_secs(1);
/// The contact may be open for less than this without ending a press.
const BOUNCE: Duration = Duration::from_millis(50);
const POLL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Press {
    /// For less than a second.
    Short,
    /// For five seconds or more.
    Held,
}

/// Tells of each press when it has ended, for ever.
///
/// It waits for the release, because a chip that restarts with the button down may stop in its
/// serial loader.
pub async fn watch(mut is_down: impl FnMut() -> bool, mut tell: impl FnMut(Press)) -> ! {
    let mut button = Button::default();
    loop {
        if let Some(press) = button.ended_press(is_down(), Instant::now()) {
            tell(press);
        }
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
    fn ended_press(&mut self, is_down: bool, now: Instant) -> Option<Press> {
        if is_down {
            let began = self.press.map_or(now, |(began, _)| began);
            (self.press, self.up_since) = (self.seen_up.then_some((began, now)), None);
            return None;
        }
        if now - *self.up_since.get_or_insert(now) < BOUNCE {
            return None;
        }
        self.seen_up = true;
        match self.press.take().map(|(began, last)| last - began)? {
            // One sample alone may be interference.
            time if (POLL..SHORT).contains(&time) => Some(Press::Short),
            time => (time >= HOLD).then_some(Press::Held),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The millisecond at which a button that is down at these times resets.
    fn reset_at(is_down: impl Fn(u64) -> bool) -> Option<u64> {
        let mut button = Button::default();
        let mut times = (0..60_000).step_by(20);
        times.find(|&ms| {
            button.ended_press(is_down(ms), Instant::from_millis(ms)) == Some(Press::Held)
        })
    }

    #[test]
    fn five_seconds_reset_on_release_even_if_the_contact_bounces() {
        assert_eq!(reset_at(|ms| (1000..=6000).contains(&ms)), Some(6080));
        assert_eq!(reset_at(|ms| (1000..9000).contains(&ms) && ms % 500 != 40), Some(9060));
    }

    #[test]
    fn a_short_press_is_told_once_and_a_spike_or_an_unfinished_hold_is_not() {
        for (down, expected) in [(1000..1200, 1), (1000..1010, 0), (1000..3000, 0)] {
            let mut button = Button::default();
            let ended = |ms| button.ended_press(down.contains(&ms), Instant::from_millis(ms));
            assert!(
                (0..9000)
                    .step_by(20)
                    .filter_map(ended)
                    .eq([Press::Short; 1][..expected].iter().copied())
            );
        }
    }

    #[test]
    fn nothing_less_resets() {
        assert_eq!(reset_at(|ms| (1000..6000).contains(&ms)), None);
        assert_eq!(reset_at(|ms| ms % 4000 >= 200), None, "presses do not add up");
        assert_eq!(reset_at(|ms| ms < 30_000), None, "low from the start");
    }
}
