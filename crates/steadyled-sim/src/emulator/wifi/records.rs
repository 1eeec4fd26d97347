//! The blob's C structures and codes, as esp-wifi-sys 0.3.0 has them for the C3 and the C6.

use super::air::{Network, Security};

/// `esp_err_t`.
pub(super) mod error {
    pub const NO_MEMORY: u32 = 0x101;
    pub const INVALID_ARGUMENT: u32 = 0x102;
    pub const NOT_INITIALISED: u32 = 0x3001;
    pub const NOT_STARTED: u32 = 0x3002;
    pub const NOT_STOPPED: u32 = 0x3003;
    pub const INTERFACE: u32 = 0x3004;
    pub const MODE: u32 = 0x3005;
    pub const STATE: u32 = 0x3006;
    pub const CONNECTION: u32 = 0x3007;
    pub const SSID: u32 = 0x300a;
    pub const PASSWORD: u32 = 0x300b;
    pub const NOT_CONNECTED: u32 = 0x300f;
    pub const FAILED: u32 = u32::MAX;
}

/// `wifi_err_reason_t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    AuthenticationExpired = 2,
    Left = 8,
    HandshakeTimeout = 15,
    BeaconTimeout = 200,
    NotFound = 201,
    IncompatibleSecurity = 210,
    SecurityTooWeak = 211,
    SignalTooWeak = 212,
}

/// `wifi_auth_mode_t`.
pub(super) const OPEN: u32 = 0;
/// Every made-up network is on this channel.
pub(super) const CHANNEL: u8 = 6;

pub(super) fn auth_mode(security: Security) -> u8 {
    match security {
        Security::Open => 0,
        Security::Wpa2 => 3,
        Security::Wpa3 => 6,
        Security::Wpa2Wpa3 => 7,
    }
}

/// `wifi_config_t`, for either interface.
#[derive(Clone)]
pub(super) struct Config(pub Vec<u8>);

impl Config {
    pub const SIZE: u32 = 184;

    pub fn ssid(&self) -> &[u8] {
        until_zero(&self.0[..32])
    }

    pub fn password(&self) -> &[u8] {
        until_zero(&self.0[32..96])
    }

    pub fn least_rssi(&self) -> i8 {
        // 0 stands for no limit.
        if self.0[116] == 0 { i8::MIN } else { self.0[116] as i8 }
    }

    pub fn least_auth_mode(&self) -> u32 {
        word(&self.0, 120)
    }

    pub fn own_ssid(&self) -> &[u8] {
        match usize::from(self.0[96]) {
            length @ 1..=32 => &self.0[..length],
            _ => self.ssid(),
        }
    }

    pub fn own_auth_mode(&self) -> u32 {
        word(&self.0, 100)
    }
}

impl Default for Config {
    fn default() -> Self {
        Self(vec![0; Self::SIZE as usize])
    }
}

/// The start of `wifi_init_config_t`.
#[derive(Default)]
pub(super) struct InitConfig {
    pub os_table: u32,
    pub rx_buffers: usize,
    pub tx_buffers: usize,
}

impl InitConfig {
    pub const SIZE: u32 = 76;

    pub fn parse(bytes: &[u8]) -> Self {
        let is_dynamic = word(bytes, 64) != 0;
        Self {
            os_table: word(bytes, 0),
            // 0 stands for no limit.
            rx_buffers: Some(word(bytes, 60) as usize).filter(|&n| n > 0).unwrap_or(usize::MAX),
            tx_buffers: word(bytes, if is_dynamic { 72 } else { 68 }) as usize,
        }
    }
}

/// The start of `wifi_scan_config_t`.
#[derive(Default)]
pub(super) struct ScanConfig {
    /// The address of the only name to look for, or 0.
    pub ssid: u32,
    pub show_hidden: bool,
    pub milliseconds: u64,
}

impl ScanConfig {
    pub const SIZE: u32 = 28;

    pub fn parse(bytes: &[u8]) -> Self {
        let time = |at, default| Some(word(bytes, at)).filter(|&ms| ms > 0).unwrap_or(default);
        // An active scan stays longer on a channel that answers. The defaults are ESP-IDF's.
        let (empty, busy) = match word(bytes, 12) {
            0 => (time(16, time(20, 120)), time(20, 120)),
            _ => (time(24, 360), time(24, 360)),
        };
        let empty_channels = if bytes[8] == 0 { 12 } else { 0 };
        let milliseconds = empty_channels * u64::from(empty) + u64::from(busy);
        Self { ssid: word(bytes, 0), show_hidden: bytes[9] != 0, milliseconds }
    }
}

/// `wifi_ap_record_t`.
pub(super) fn scan_record(network: &Network) -> Vec<u8> {
    let mut record = vec![0; 92];
    record[..6].copy_from_slice(&bssid(network.ssid()));
    record[6..][..network.ssid().len()].copy_from_slice(network.ssid());
    (record[39], record[44]) = (CHANNEL, network.rssi as u8);
    record[48] = auth_mode(network.security);
    record
}

/// `wifi_event_t`, with its data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Event {
    ScanDone { aborted: bool, found: usize },
    StationStart,
    StationStop,
    Connected(Network),
    Disconnected { ssid: Vec<u8>, reason: Reason },
    AccessPointStart,
    AccessPointStop,
}

impl Event {
    /// The event's number and data.
    pub fn encode(&self) -> (u32, Vec<u8>) {
        match self {
            Self::ScanDone { aborted, found } => {
                (1, vec![(*aborted).into(), 0, 0, 0, (*found).min(255) as u8, 0, 0, 0])
            }
            Self::StationStart => (2, Vec::new()),
            Self::StationStop => (3, Vec::new()),
            Self::Connected(network) => {
                let rest = [CHANNEL, auth_mode(network.security), 0, 0, 0, 1, 0, 0, 0];
                (4, about(network.ssid(), &rest))
            }
            Self::Disconnected { ssid, reason } => (5, about(ssid, &[*reason as u8, 0x80])),
            Self::AccessPointStart => (12, Vec::new()),
            Self::AccessPointStop => (13, Vec::new()),
        }
    }
}

/// A name, its length and a BSSID, with which both of the station's events begin.
fn about(ssid: &[u8], rest: &[u8]) -> Vec<u8> {
    [ssid, &[0; 32][ssid.len()..], &[ssid.len() as u8], &bssid(ssid), rest].concat()
}

/// A locally administered address that follows from the name.
fn bssid(ssid: &[u8]) -> [u8; 6] {
    let hash =
        ssid.iter().fold(0u32, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    let [a, b, c, d] = hash.to_le_bytes();
    [2, 0, a, b, c, d]
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|index| bytes[at + index]))
}

fn until_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]
}
