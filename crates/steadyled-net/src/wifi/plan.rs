//! What the radio should do next. It has no clock, and cannot touch the saved network.

use embassy_time::{Duration, Instant};

use crate::device::JoinError;

/// Joining drops every connection, and the answer to the request that saved must go out first.
const ANSWER_TIME: Duration = Duration::from_millis(500);
/// The pause between tries while the portal is closed.
const RETRY: Duration = Duration::from_secs(3);
/// A try takes the access point off its channel for seconds, so the portal makes tries rarer.
const RETRY_BESIDE_PORTAL: Duration = Duration::from_secs(20);
/// A forgotten phone on the portal must not keep the device off its network for ever.
const RETRY_BESIDE_GUESTS: Duration = Duration::from_secs(120);
/// A router that has not seen the device leave may refuse its first tries after a restart.
const RETRIES_AT_START: u8 = 2;
/// How long a lost network may be away before the portal opens.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long the portal stays after joining, for its page to show the new address.
const LINGER: Duration = Duration::from_secs(60);
/// The least time between scans, which also leave the channel.
const SCAN_PAUSE: Duration = Duration::from_secs(10);
/// How often the link is looked at.
const POLL: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Join,
    Leave,
    SetPortal(bool),
    Scan,
    Wait(Instant),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Station {
    NoNetwork,
    /// A try is due at this time, or is under way.
    Joining(Instant),
    Failed(Instant),
    Joined(Instant),
}

pub struct Plan {
    station: Station,
    /// Whether the radio may still be on a network, or on its way to one.
    engaged: bool,
    /// It stays through retries, so that the page goes on showing it.
    error: Option<JoinError>,
    portal: bool,
    /// A failure before this time does not open the portal.
    patient_until: Instant,
    /// Nor do so many more failures.
    spare_tries: u8,
    /// The earliest times for the next change of the portal, the next scan, and leaving.
    portal_at: Instant,
    scan_at: Instant,
    leave_at: Instant,
    scan_wanted: bool,
}

impl Plan {
    pub fn new(has_network: bool, now: Instant) -> Self {
        Self {
            station: if has_network { Station::Joining(now) } else { Station::NoNetwork },
            engaged: false,
            error: None,
            portal: false,
            patient_until: now,
            spare_tries: RETRIES_AT_START,
            portal_at: now,
            scan_at: now,
            leave_at: now,
            scan_wanted: false,
        }
    }

    pub fn next(&self, now: Instant, has_guests: bool) -> Action {
        let pause = match (self.portal, has_guests) {
            (false, _) => RETRY,
            (true, false) => RETRY_BESIDE_PORTAL,
            (true, true) => RETRY_BESIDE_GUESTS,
        };
        let (join_at, portal) = match self.station {
            Station::NoNetwork => (None, true),
            Station::Joining(at) => (Some(at), self.portal),
            Station::Failed(at) => (Some(at + pause), self.portal || at >= self.patient_until),
            Station::Joined(at) => (None, self.portal && now < at + LINGER),
        };
        let by_urgency = [
            ((self.engaged && !self.is_joined()).then_some(self.leave_at), Action::Leave),
            ((portal != self.portal).then_some(self.portal_at), Action::SetPortal(portal)),
            (join_at, Action::Join),
            (self.scan_wanted.then_some(self.scan_at), Action::Scan),
        ];
        let mut until = now + POLL;
        for (at, action) in by_urgency {
            match at {
                Some(at) if at <= now => return action,
                Some(at) => until = until.min(at),
                None => {}
            }
        }
        Action::Wait(until)
    }

    /// The user has saved a network, or has removed it.
    pub fn saved(&mut self, has_network: bool, now: Instant) {
        self.leave_at = now + ANSWER_TIME;
        self.station =
            if has_network { Station::Joining(self.leave_at) } else { Station::NoNetwork };
        (self.error, self.patient_until, self.spare_tries) = (None, now, 0);
    }

    pub fn trying(&mut self) {
        if let Station::Failed(at) = self.station {
            self.station = Station::Joining(at);
        }
        self.engaged = true;
    }

    pub fn tried(&mut self, outcome: Result<(), JoinError>, now: Instant) {
        (self.station, self.spare_tries) = match (outcome, self.spare_tries) {
            (Ok(()), _) => (Station::Joined(now), 0),
            (Err(_), 0) => (Station::Failed(now), 0),
            (Err(_), spare) => (Station::Joining(now + RETRY), spare - 1),
        };
        self.error = outcome.err();
    }

    pub fn left(&mut self) {
        self.engaged = false;
    }

    pub fn lost(&mut self, now: Instant) {
        (self.station, self.patient_until) = (Station::Joining(now), now + PATIENCE);
    }

    /// The portal is now `open`, which is not what was asked for if the radio failed.
    pub fn portal_set(&mut self, open: bool, now: Instant) {
        // Its page should have a list from the start.
        self.scan_wanted |= open && !self.portal;
        (self.portal, self.portal_at) = (open, now + RETRY);
    }

    pub fn scan_wanted(&mut self) {
        self.scan_wanted = true;
    }

    pub fn scanned(&mut self, now: Instant) {
        (self.scan_wanted, self.scan_at) = (false, now + SCAN_PAUSE);
    }

    pub fn is_joined(&self) -> bool {
        matches!(self.station, Station::Joined(_))
    }

    pub fn is_joining(&self) -> bool {
        matches!(self.station, Station::Joining(_))
    }

    pub fn error(&self) -> Option<JoinError> {
        self.error
    }

    pub fn portal(&self) -> bool {
        self.portal
    }
}
