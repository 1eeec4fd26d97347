//! What some parts want in each frame beside its pixels: a header or a trailer, with their settings.

use crate::led::{ColorOrder, Model};

/// The microamps of each of the SM16825's gains, in hundreds.
const SM16825_CURRENTS: &[u16] = &[
    102, 203, 304, 405, 506, 607, 708, 809, 910, 1011, 1112, 1213, 1307, 1406, 1505, 1602, 1700,
    1790, 1885, 1980, 2078, 2168, 2264, 2358, 2450, 2544, 2636, 2728, 2820, 2910, 3000, 3100,
];

impl Model {
    /// Whether the part's data line rests high, so that each pulse is the other way up.
    pub const fn idles_high(self) -> bool {
        matches!(self, Model::Tm1814 | Model::Tm1914 | Model::Tm1829)
    }

    /// The bytes of settings before a frame's pixels.
    pub const fn header_len(self) -> usize {
        8 * matches!(self, Model::Tm1814) as usize + 6 * matches!(self, Model::Tm1914) as usize
    }

    /// The bytes of settings after a frame's pixels.
    pub const fn trailer_len(self) -> usize {
        4 * matches!(self, Model::Sm16825) as usize
    }

    /// The microamps of a channel at full with this [gain](crate::StripConfig::with_gains), if the
    /// part has such a gain.
    pub const fn gain_ua(self, gain: u8) -> Option<u32> {
        match (self, gain) {
            (Model::Tm1814, ..64) => Some(6_500 + 500 * gain as u32),
            (Model::Sm16825, ..32) => Some(100 * SM16825_CURRENTS[gain as usize] as u32),
            _ => None,
        }
    }

    /// 18 mA on the TM1814, as its siblings with a fixed current have, and the least on the SM16825.
    pub(crate) const fn usual_gain(self) -> u8 {
        if matches!(self, Model::Tm1814) { 23 } else { 0 }
    }

    pub(crate) const fn settings_len(self) -> usize {
        self.header_len() + self.trailer_len()
    }

    /// Whether the part takes a pixel whose first byte is 255 for a command.
    pub(crate) const fn reserves_255(self) -> bool {
        matches!(self, Model::Tm1829)
    }

    /// Whether its frames are nothing but any pixels.
    #[inline(always)]
    pub(crate) const fn is_plain(self) -> bool {
        !matches!(self, Model::Sm16825 | Model::Tm1814 | Model::Tm1914 | Model::Tm1829)
    }

    /// Whether frames for the two parts are built in the same way around their pixels.
    pub(crate) const fn frames_like(self, other: Self) -> bool {
        self.header_len() == other.header_len()
            && self.trailer_len() == other.trailer_len()
            && self.reserves_255() == other.reserves_255()
    }

    /// The header or trailer, in the first [`settings_len`](Self::settings_len) bytes. `gains` are
    /// those of red, green, blue, white and cold white.
    pub(crate) fn settings(self, order: ColorOrder, gains: [u8; 5]) -> [u8; 8] {
        let mut on_wire = [0; 6];
        for (at, gain) in order.positions().into_iter().zip(gains) {
            if let Some(at) = at {
                on_wire[at] = gain;
            }
        }
        let [a, b, c, d, ..] = on_wire;
        match self {
            Model::Tm1814 => [a, b, c, d, !a, !b, !c, !d],
            // The mode that listens to the data line, and to the backup line if that falls silent.
            Model::Tm1914 => [0xff, 0xff, 0xff, 0, 0, 0, 0, 0],
            // Five bits for each gain, two zeros for "not in standby", and five ones.
            Model::Sm16825 => {
                let gains = on_wire[..5].iter().fold(0, |bits, &gain| bits << 5 | u64::from(gain));
                ((gains << 7 | 0x1f) << 32).to_be_bytes()
            }
            _ => [0; 8],
        }
    }
}
