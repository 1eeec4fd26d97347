//! The USB serial port, with a host that takes every byte and sends none.

use steadyled_wave::{Picos, SECOND};

use super::registers::RegisterPage;

const EP1: u32 = 0x00;
const EP1_CONF: u32 = 0x04;
const INT_RAW: u32 = 0x08;
const INT_ST: u32 = 0x0c;
const INT_ENA: u32 = 0x10;
const INT_CLR: u32 = 0x14;

const WR_DONE: u32 = 1 << 0;
const IN_EP_DATA_FREE: u32 = 1 << 1;
/// esp-println's `auto` mode takes a start of frame as the sign of a host.
const START_OF_FRAME: u32 = 1 << 1;
const IN_EMPTY: u32 = 1 << 3;

const PACKET_BYTES: u64 = 64;
/// A full-speed bulk transaction's token, framing and handshake.
const OVERHEAD_BYTES: u64 = 13;
const BYTE: Picos = 8 * SECOND / 12_000_000;

pub(super) struct UsbSerial {
    registers: RegisterPage,
    /// The bytes in the FIFO, if packets take time.
    queued: Option<u64>,
    /// When the host will have taken the packet that waits.
    taken_at: Picos,
}

impl UsbSerial {
    pub fn new() -> Self {
        let reset_values = [(EP1_CONF, IN_EP_DATA_FREE), (INT_RAW, START_OF_FRAME | IN_EMPTY)];
        Self { registers: RegisterPage::new(&reset_values), queued: None, taken_at: Picos::MAX }
    }

    /// Without a host, packets are still taken, so that a program that prints only here is heard.
    pub fn pace(&mut self, has_host: bool) {
        self.queued = Some(0);
        self.registers[INT_RAW] = IN_EMPTY | if has_host { START_OF_FRAME } else { 0 };
    }

    /// Gives the time of the next event.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if now >= self.taken_at {
            self.taken_at = Picos::MAX;
            self.registers[EP1_CONF] |= IN_EP_DATA_FREE;
            self.registers[INT_RAW] |= IN_EMPTY;
        }
        self.taken_at
    }

    pub fn read(&self, offset: u32) -> u32 {
        if offset == INT_ST {
            self.registers[INT_RAW] & self.registers[INT_ENA]
        } else {
            self.registers[offset]
        }
    }

    /// Gives the byte that the write sends, if any.
    pub fn write(&mut self, now: Picos, offset: u32, value: u32) -> Option<u8> {
        match offset {
            EP1 => {
                self.queued = self.queued.map(|queued| queued + 1);
                if self.queued == Some(PACKET_BYTES) {
                    self.send_packet(now);
                }
                return Some(value as u8);
            }
            EP1_CONF if value & WR_DONE != 0 => self.send_packet(now),
            EP1_CONF | INT_RAW | INT_CLR => {}
            _ => self.registers[offset] = value,
        }
        None
    }

    fn send_packet(&mut self, now: Picos) {
        if let Some(bytes @ 1..) = self.queued {
            (self.queued, self.taken_at) = (Some(0), now + (bytes + OVERHEAD_BYTES) * BYTE);
            self.registers[EP1_CONF] &= !IN_EP_DATA_FREE;
            self.registers[INT_RAW] &= !IN_EMPTY;
        }
    }

    pub fn interrupt(&self) -> bool {
        self.read(INT_ST) & IN_EMPTY != 0
    }
}
