//! Why a run stopped early.

use std::fmt;

use steadyled_wave::{MICROSECOND, Picos};

/// The firmware crashed, or needs something that the emulator lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What happened.
    pub cause: Cause,
    /// When it happened.
    pub at: Picos,
    /// The instruction at fault. For a ROM routine or a panic, this is the call.
    pub pc: u32,
    /// The function that holds `pc`.
    pub symbol: Option<String>,
}

/// What stopped a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// These bits are no instruction of this CPU.
    IllegalInstruction(u32),
    /// A jump to this address, which holds no code.
    Fetch(u32),
    /// A read of this address, where there is nothing.
    Load(u32),
    /// A write to this address, where there is no RAM or register.
    Store(u32),
    /// An atomic access to this address, which is no multiple of 4.
    MisalignedAtomic(u32),
    /// An `ebreak` instruction.
    Breakpoint,
    /// The firmware panicked, and printed this (which may be nothing).
    Panic(String),
    /// The firmware reset the chip.
    Reset,
    /// The RTC watchdog reset the chip.
    Watchdog,
    /// The firmware began a light or a deep sleep, which the emulator lacks.
    Sleep,
    /// The main stack grew past its end.
    StackOverflow {
        /// The bytes in use.
        used: u32,
        /// The bytes that the stack has.
        size: u32,
    },
    /// The stand-in for the Wi-Fi blob cannot do what the firmware asks, as the text says.
    Radio(String),
    /// A use of this ROM routine or table, which the emulator lacks.
    MissingRom(String),
    /// An endless wait on a register that the emulator does not model.
    Hang {
        /// The register's peripheral.
        peripheral: &'static str,
        /// The register's address.
        address: u32,
    },
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IllegalInstruction(bits) => write!(f, "illegal instruction {bits:#010x}"),
            Self::Fetch(address) => write!(f, "jump to {address:#010x}, which holds no code"),
            Self::Load(address) => write!(f, "read of unmapped address {address:#010x}"),
            Self::Store(address) => write!(f, "write to unwritable address {address:#010x}"),
            Self::MisalignedAtomic(address) => {
                write!(f, "atomic access to misaligned address {address:#010x}")
            }
            Self::Breakpoint => f.write_str("breakpoint (ebreak)"),
            Self::Panic(message) if message.is_empty() => f.write_str("the firmware panicked"),
            Self::Panic(message) => write!(f, "the firmware panicked: {message}"),
            Self::Reset => f.write_str("the firmware reset the chip"),
            Self::Watchdog => f.write_str("the RTC watchdog reset the chip"),
            Self::Sleep => f.write_str(
                "the firmware began a light or deep sleep, which the emulator does not model",
            ),
            Self::StackOverflow { used, size } => {
                write!(f, "the main stack overflowed, with {used} bytes in use of {size}")
            }
            Self::Radio(why) => write!(f, "the stand-in for the Wi-Fi blob cannot go on: {why}"),
            Self::MissingRom(name) => write!(f, "the emulator lacks {name}"),
            Self::Hang { peripheral, address } => write!(
                f,
                "the firmware hangs polling {address:#010x} in {peripheral}, \
                 which the emulator does not model"
            ),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (pc {:#010x}", self.cause, self.pc)?;
        if let Some(symbol) = &self.symbol {
            write!(f, " in {symbol}")?;
        }
        write!(f, ", after {} us)", self.at / MICROSECOND)
    }
}

impl std::error::Error for Fault {}
