//! The limits on guesses at the admin password: one for each sender, and a looser one for all.

use core::net::IpAddr;

use embassy_time::{Duration, Instant};
use heapless::Vec;

use crate::admin::Refusal;

/// A sender's wrong guesses that cost nothing, for typing mistakes.
const FREE_GUESSES: u32 = 4;
const LONGEST_WAIT_S: u64 = 60;
/// Only time forgives, so that the owner's open page does not renew a guesser's tries.
const FORGIVEN_AFTER: Duration = Duration::from_secs(600);
const MOST_SENDERS: usize = 8;
const MOST_TRUSTED: usize = 4;
/// A sender on a local network can take any address. So all together get this many wrong guesses,
/// and then one in each [`SHARED_PERIOD`]. One sender alone never comes near that.
const SHARED_GUESSES: u32 = 30;
const SHARED_PERIOD: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug)]
struct Sender {
    address: IpAddr,
    wrong: u32,
    last_wrong: Instant,
}

impl Sender {
    /// Each wrong guess past the free ones doubles the wait.
    fn waits_until(&self) -> Option<Instant> {
        let doublings = self.wrong.checked_sub(FREE_GUESSES + 1)?.min(16);
        Some(self.last_wrong + Duration::from_secs((1 << doublings).min(LONGEST_WAIT_S)))
    }
}

/// One count serves all protocols.
#[derive(Clone, Debug, Default)]
pub struct Guesses {
    /// The latest wrong guess is last.
    senders: Vec<Sender, MOST_SENDERS>,
    /// The last addresses that gave the right password. The shared limit does not hold them up.
    trusted: Vec<IpAddr, MOST_TRUSTED>,
    /// When the shared limit will be whole again.
    shared_whole_at: Option<Instant>,
}

impl Guesses {
    /// Asks `is_right`, unless guesses `from` there must wait.
    ///
    /// # Errors
    ///
    /// Why the guess does not count as right.
    pub fn judge(
        &mut self,
        from: IpAddr,
        now: Instant,
        is_right: impl FnOnce() -> bool,
    ) -> Result<(), Refusal> {
        self.may_guess(from, now)?;
        if is_right() {
            self.trusted.retain(|&address| address != from);
            push_out_oldest(&mut self.trusted, from);
            return Ok(());
        }
        let recent = self.sender(from).filter(|it| now <= it.last_wrong + FORGIVEN_AFTER);
        let wrong = recent.map_or(1, |sender| sender.wrong.saturating_add(1));
        self.senders.retain(|sender| sender.address != from);
        push_out_oldest(&mut self.senders, Sender { address: from, wrong, last_wrong: now });
        self.shared_whole_at = Some(self.shared_whole_at.unwrap_or(now).max(now) + SHARED_PERIOD);
        Err(Refusal::Wrong)
    }

    /// # Errors
    ///
    /// [`Refusal::Wait`] while no guess is taken `from` there.
    pub fn may_guess(&self, from: IpAddr, now: Instant) -> Result<(), Refusal> {
        let own = self.sender(from).and_then(Sender::waits_until);
        let shared = self.shared_whole_at.filter(|_| !self.trusted.contains(&from));
        let shared = shared.and_then(|at| at.checked_sub(SHARED_PERIOD * (SHARED_GUESSES - 1)));
        match own.max(shared).filter(|&until| now < until) {
            Some(until) => {
                Err(Refusal::Wait { seconds: (until - now).as_millis().div_ceil(1000).max(1) })
            }
            None => Ok(()),
        }
    }

    fn sender(&self, address: IpAddr) -> Option<&Sender> {
        self.senders.iter().find(|sender| sender.address == address)
    }
}

pub(crate) fn push_out_oldest<T, const N: usize>(list: &mut Vec<T, N>, item: T) {
    if list.is_full() {
        list.remove(0);
    }
    // Room was just made.
    let _ = list.push(item);
}

#[cfg(test)]
mod tests {
    use super::*;

    const OWNER: IpAddr = host(1);

    const fn host(number: u32) -> IpAddr {
        IpAddr::V4(core::net::Ipv4Addr::from_bits(0x0a00_0000 + number))
    }

    /// Guesses ten times a second for an hour, and returns how many were judged.
    fn guess(from: fn(u32) -> IpAddr, mut meanwhile: impl FnMut(&mut Guesses, Instant)) -> u32 {
        let (mut guesses, mut tries) = (Guesses::default(), 0);
        for tenth in 0..36_000 {
            let now = Instant::from_millis(100 * u64::from(tenth));
            let judged = guesses.judge(from(tenth), now, || false) == Err(Refusal::Wrong);
            tries += u32::from(judged);
            meanwhile(&mut guesses, now);
        }
        tries
    }

    #[test]
    fn a_guesser_gets_about_one_try_a_minute_and_holds_up_nobody_else() {
        let tries = guess(|_| host(2), |guesses, now| guesses.may_guess(OWNER, now).unwrap());
        assert!((60..=72).contains(&tries), "{tries} in an hour");
    }

    #[test]
    fn a_guesser_who_changes_address_is_slowed_and_a_known_owner_still_gets_in() {
        let owner = |guesses: &mut Guesses, now| guesses.judge(OWNER, now, || true).unwrap();
        let tries = guess(|tenth| host(2 + tenth), owner);
        assert!((380..=390).contains(&tries), "{tries} in an hour");
    }

    #[test]
    fn the_right_password_waits_too_and_does_not_renew_the_tries() {
        let (mut guesses, at) = (Guesses::default(), Instant::from_secs);
        for _ in 0..5 {
            assert_eq!(guesses.judge(OWNER, at(0), || false), Err(Refusal::Wrong));
        }
        assert_eq!(guesses.judge(OWNER, at(0), || true), Err(Refusal::Wait { seconds: 1 }));
        assert_eq!(guesses.judge(OWNER, at(1), || true), Ok(()));
        assert_eq!(guesses.judge(OWNER, at(1), || false), Err(Refusal::Wrong));
        assert_eq!(guesses.may_guess(OWNER, at(1)), Err(Refusal::Wait { seconds: 2 }));
        assert_eq!(guesses.judge(OWNER, at(602), || false), Err(Refusal::Wrong));
        assert_eq!(guesses.may_guess(OWNER, at(602)), Ok(()));
    }
}
