//! Challenges that wait for their answers, and the judging of those.

use core::net::IpAddr;

use embassy_time::{Duration, Instant};
use heapless::Vec;

use super::{
    hex::{self, Digits},
    message::{Answer, Invalid, Invitation},
    proof,
};
use crate::{admin::Refusal, device::Device, guesses::push_out_oldest};

/// A client answers at once, and gives up after as long.
const LIFETIME: Duration = Duration::from_secs(10);
/// One for each address, so that another sender's invitation does not displace the owner's.
const MOST_OPEN: usize = 4;
const LONG_NONCE_BYTES: usize = 32;
const SHORT_NONCE_BYTES: usize = 16;

/// Each fits the 32 bytes that a client reads of a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refused {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error("off: no admin password is set")]
    NoPassword,
    #[error("wrong admin password")]
    Wrong,
    #[error("too many guesses; wait {seconds} s")]
    Wait { seconds: u64 },
    #[error("no open challenge; start again")]
    NoChallenge,
}

impl From<Refusal> for Refused {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoPassword => Self::NoPassword,
            Refusal::Wrong => Self::Wrong,
            Refusal::Wait { seconds } => Self::Wait { seconds },
        }
    }
}

struct Challenge {
    to: IpAddr,
    invitation: Invitation,
    nonce: Digits,
    expires: Instant,
}

/// The open challenges, oldest first.
#[derive(Default)]
pub struct Challenges(Vec<Challenge, MOST_OPEN>);

impl Challenges {
    /// Answers an invitation with a new nonce's digits.
    ///
    /// The nonce is long, unless this address left a long one unanswered. On Windows an old client
    /// loses a reply that is longer than it expects, and invites again.
    ///
    /// # Errors
    ///
    /// If no answer could be right, or none would be judged.
    pub fn open(
        &mut self,
        device: &Device,
        invitation: Invitation,
        to: IpAddr,
        now: Instant,
    ) -> Result<Digits, Refused> {
        device.settings.with(|settings| settings.admin).ok_or(Refused::NoPassword)?;
        device.guesses.borrow().may_guess(to, now)?;
        let unanswered = self.take(to, now);
        let was_long = unanswered.is_some_and(|old| old.nonce.len() == 2 * LONG_NONCE_BYTES);
        let mut bytes = [0; LONG_NONCE_BYTES];
        (device.identity.random)(&mut bytes);
        let nonce = hex::encode(if was_long { &bytes[..SHORT_NONCE_BYTES] } else { &bytes });
        let challenge = Challenge { to, invitation, nonce: nonce.clone(), expires: now + LIFETIME };
        push_out_oldest(&mut self.0, challenge);
        Ok(nonce)
    }

    /// Uses up the challenge to `from`, and returns the invitation that it was for.
    ///
    /// # Errors
    ///
    /// Why the sender is not let in.
    pub async fn judge(
        &mut self,
        device: &Device,
        answer: &Answer<'_>,
        from: IpAddr,
        clock: impl Fn() -> Instant,
    ) -> Result<Invitation, Refused> {
        let challenge = self.take(from, clock()).ok_or(Refused::NoChallenge)?;
        let secret = device.settings.with(|settings| settings.admin).ok_or(Refused::NoPassword)?;
        // Asked first, so that the limit on guesses is a limit on the work too.
        device.guesses.borrow().may_guess(from, clock())?;
        let is_right = proof::is_right(&secret, &challenge.nonce, answer).await;
        // The password may have changed meanwhile.
        device.authenticate(from, clock(), |current| is_right && *current == secret)?;
        Ok(challenge.invitation)
    }

    fn take(&mut self, to: IpAddr, now: Instant) -> Option<Challenge> {
        self.0.retain(|challenge| now < challenge.expires);
        let index = self.0.iter().position(|challenge| challenge.to == to)?;
        Some(self.0.remove(index))
    }
}
