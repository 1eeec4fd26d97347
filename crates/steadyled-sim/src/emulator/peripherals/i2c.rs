//! An I2C master on a bus with pull-ups and nothing else: no byte is acknowledged, and all read 0xff.

use steadyled_wave::Picos;

use super::registers::RegisterPage;
use crate::oscillators::{RC_FAST_PERIOD, XTAL_PERIOD};

const SCL_LOW: u32 = 0x00;
const CONTROL: u32 = 0x04;
const STATUS: u32 = 0x08;
const FIFO_STATUS: u32 = 0x14;
const FIFO_CONFIG: u32 = 0x18;
const DATA: u32 = 0x1c;
const INT_RAW: u32 = 0x20;
const INT_CLR: u32 = 0x24;
const INT_ENA: u32 = 0x28;
const INT_ST: u32 = 0x2c;
const SCL_HIGH: u32 = 0x38;
const CLOCK: u32 = 0x54;
const COMMANDS: std::ops::Range<u32> = 0x58..0x78;
const BUS_CLEAR: u32 = 0x80;

const MASTER: u32 = 1 << 4;
const START: u32 = 1 << 5;
const RESET_STATE: u32 = 1 << 10;
const UPDATE: u32 = 1 << 11;
const RESET_RX_FIFO: u32 = 1 << 12;
const RESET_TX_FIFO: u32 = 1 << 13;
const LAST_WAS_NACK: u32 = 1;
const FIFO_BYTES: u32 = 32;

const END_DETECTED: u32 = 1 << 3;
const COMPLETE: u32 = 1 << 7;
const NACK: u32 = 1 << 10;

const WRITE: u32 = 1;
const STOP: u32 = 2;
const READ: u32 = 3;
const RESTART: u32 = 6;
const CHECK_ACK: u32 = 1 << 8;
const EXPECT_NACK: u32 = 1 << 9;
const COMMAND_DONE: u32 = 1 << 31;

pub(super) struct I2c {
    registers: RegisterPage,
    /// The period of the clock, on a chip that chooses it outside the master.
    pub source: Option<Picos>,
    sent: u32,
    received: u32,
    transfer: Option<Transfer>,
}

/// What a list of commands will have done when it ends.
#[derive(Default)]
struct Transfer {
    ends_at: Picos,
    commands: usize,
    sent: u32,
    received: u32,
    interrupts: u32,
}

impl I2c {
    pub fn new() -> Self {
        let registers = RegisterPage::new(&[(FIFO_CONFIG, 0x408b), (CLOCK, 0x0020_0000)]);
        Self { registers, source: None, sent: 0, received: 0, transfer: None }
    }

    /// Gives `None` for the FIFO, which reading changes.
    pub fn peek(&self, offset: u32) -> Option<u32> {
        Some(match offset {
            DATA => return None,
            STATUS => 0xc000 | self.received << 8 | LAST_WAS_NACK,
            FIFO_STATUS => self.sent << 10,
            INT_ST => self.registers[INT_RAW] & self.registers[INT_ENA],
            _ => self.registers[offset],
        })
    }

    pub fn read(&mut self, offset: u32) -> u32 {
        self.peek(offset).unwrap_or_else(|| {
            self.received = self.received.saturating_sub(1);
            0xff
        })
    }

    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        self.registers[offset] = match offset {
            CONTROL => {
                if value & RESET_STATE != 0 {
                    self.transfer = None;
                }
                if value & (MASTER | START) == MASTER | START {
                    self.transfer = Some(self.plan(now));
                }
                value & !(START | RESET_STATE | UPDATE)
            }
            FIFO_CONFIG => {
                self.sent *= u32::from(value & RESET_TX_FIFO == 0);
                self.received *= u32::from(value & RESET_RX_FIFO == 0);
                value
            }
            INT_CLR => return self.registers[INT_RAW] &= !value,
            INT_RAW => return,
            // Nothing holds the bus, so clearing it is over at once.
            BUS_CLEAR => value & !1,
            _ => value,
        };
    }

    /// Ends the transfer if it is due, and gives its time otherwise.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if let Some(done) = self.transfer.take_if(|transfer| transfer.ends_at <= now) {
            let commands = COMMANDS.step_by(4).take(done.commands);
            commands.for_each(|command| self.registers[command] |= COMMAND_DONE);
            self.sent = (self.sent + done.sent) % FIFO_BYTES;
            self.received = (self.received + done.received).min(FIFO_BYTES);
            self.registers[INT_RAW] |= done.interrupts;
        }
        self.transfer.as_ref().map_or(Picos::MAX, |transfer| transfer.ends_at)
    }

    pub fn interrupt(&self) -> bool {
        self.registers[INT_RAW] & self.registers[INT_ENA] != 0
    }

    fn plan(&self, now: Picos) -> Transfer {
        let (mut plan, mut conditions) = (Transfer::default(), 0);
        for command in COMMANDS.step_by(4).map(|offset| self.registers[offset]) {
            match command >> 11 & 7 {
                RESTART => conditions += 1,
                // The master gives up after the first byte, and sends a stop.
                WRITE if command & (CHECK_ACK | EXPECT_NACK) == CHECK_ACK => {
                    (plan.sent, plan.interrupts) = (plan.sent + 1, NACK | COMPLETE);
                    conditions += 1;
                    break;
                }
                WRITE => plan.sent += command & 0xff,
                READ => plan.received += command & 0xff,
                STOP => (plan.interrupts, conditions) = (COMPLETE, conditions + 1),
                _ => plan.interrupts = END_DETECTED,
            }
            plan.commands += 1;
            if plan.interrupts != 0 {
                break;
            }
        }
        let bits = 9 * (plan.sent + plan.received) + conditions;
        Transfer { ends_at: now + Picos::from(bits) * self.bit_time(), ..plan }
    }

    fn bit_time(&self) -> Picos {
        let registers = &self.registers;
        let own = if registers.bit(CLOCK, 20) { RC_FAST_PERIOD } else { XTAL_PERIOD };
        let tick = self.source.unwrap_or(own * Picos::from((registers[CLOCK] & 0xff) + 1));
        let high = (registers[SCL_HIGH] & 0x1ff) + (registers[SCL_HIGH] >> 9 & 0x7f);
        tick * Picos::from((registers[SCL_LOW] & 0x1ff) + 1 + high)
    }
}
