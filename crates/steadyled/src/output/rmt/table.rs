//! The RMT words of each four bits.

/// One table serves all channels. It is rebuilt when a channel with another timing needs it.
#[derive(Debug)]
#[repr(C)]
pub(super) struct Table {
    halves: [[u32; 4]; 16],
    /// A bit for each channel whose timing the table is known to hold.
    users: u8,
}

impl Table {
    pub const fn new() -> Self {
        Self { halves: [[0; 4]; 16], users: 0 }
    }

    /// A channel must `claim` the table after its timing has changed, before it asks this.
    #[inline(always)]
    pub fn serves(&self, channel: u8) -> bool {
        u32::from(self.users).wrapping_shr(channel.into()) & 1 != 0
    }

    #[inline(always)]
    pub fn claim(&mut self, channel: u8, [zero, one]: [u32; 2]) {
        if self.halves[0][0] != zero || self.halves[15][0] != one {
            self.rebuild(zero, one);
            self.users = 0;
        }
        self.users |= 1 << channel;
    }

    #[inline(always)]
    pub fn high(&self, byte: u8) -> &[u32; 4] {
        &self.halves[usize::from(byte >> 4)]
    }

    #[inline(always)]
    pub fn low(&self, byte: u8) -> &[u32; 4] {
        &self.halves[usize::from(byte & 15)]
    }

    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn rebuild(&mut self, zero: u32, one: u32) {
        // Written out, because iterators may become calls into flash when optimised for size.
        macro_rules! rows {
            ($($nibble:literal)*) => {$(
                self.halves[$nibble] = [
                    if $nibble & 8 == 0 { zero } else { one },
                    if $nibble & 4 == 0 { zero } else { one },
                    if $nibble & 2 == 0 { zero } else { one },
                    if $nibble & 1 == 0 { zero } else { one },
                ];
            )*};
        }
        rows!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
}
