//! A fake flash that refuses what a real one would get wrong, and can lose power.
//!
//! Cells that read differently from one time to the next are not modelled.

use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash,
};

use super::geometry::{ERASED, SECTOR, SIZE, WORD};

/// What changed the flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Of one sector.
    Erase,
    Write,
}

/// How much of an erase or a write is done when the power fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tear {
    Nothing,
    FirstHalf,
    SecondHalf,
    /// The first and the last word, so that it looks done.
    Ends,
    /// Every other bit.
    Bits,
    All,
}

impl Tear {
    pub const ALL: [Self; 6] =
        [Self::Nothing, Self::FirstHalf, Self::SecondHalf, Self::Ends, Self::Bits, Self::All];

    /// The bits of byte `index`, of `length`, that get their new value.
    fn done(self, index: usize, length: usize) -> u8 {
        match self {
            Self::FirstHalf if index < length / 2 => 0xff,
            Self::SecondHalf if index >= length / 2 => 0xff,
            Self::Ends if index < WORD || index + WORD >= length => 0xff,
            Self::Bits => 0x55,
            Self::All => 0xff,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refused {
    #[error("the access at {0:#x} is misaligned")]
    Misaligned(u32),
    #[error("the access at {0:#x} runs past the end")]
    OutOfBounds(u32),
    #[error("the write at {0:#x} is to bytes that are not erased")]
    NotErased(u32),
    #[error("the power is off")]
    PowerOff,
}

impl NorFlashError for Refused {
    fn kind(&self) -> NorFlashErrorKind {
        match self {
            Self::Misaligned(_) => NorFlashErrorKind::NotAligned,
            Self::OutOfBounds(_) => NorFlashErrorKind::OutOfBounds,
            Self::NotErased(_) | Self::PowerOff => NorFlashErrorKind::Other,
        }
    }
}

/// NOR flash in the caller's bytes, with the ESP32's word and sector sizes.
pub struct StrictFlash<B, H = fn(Access, u32, &[u8])> {
    bytes: B,
    hook: H,
    erases: [u32; SIZE / SECTOR as usize],
    changes: u32,
    cut: Option<(u32, Tear)>,
    powered: bool,
    misuse: Option<Refused>,
}

impl<B> StrictFlash<B> {
    pub fn new(bytes: B) -> Self {
        StrictFlash::with_hook(bytes, |_, _, _| {})
    }
}

impl<B, H: FnMut(Access, u32, &[u8])> StrictFlash<B, H> {
    /// After each erase and write, `hook` gets its address and the bytes that are there now.
    pub fn with_hook(bytes: B, hook: H) -> Self {
        let erases = [0; _];
        Self { bytes, hook, erases, changes: 0, cut: None, powered: true, misuse: None }
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>, H: FnMut(Access, u32, &[u8])> StrictFlash<B, H> {
    pub fn bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// The number of erases and writes so far.
    pub fn changes(&self) -> u32 {
        self.changes
    }

    /// How often each sector has been erased.
    pub fn wear(&self) -> &[u32] {
        &self.erases
    }

    /// The first access that broke a rule, even if its error was swallowed.
    pub fn misuse(&self) -> Option<Refused> {
        self.misuse
    }

    /// Lets `changes` more erases and writes through, and loses power during the next.
    pub fn cut_power_after(&mut self, changes: u32, tear: Tear) {
        self.cut = Some((self.changes + changes, tear));
    }

    /// Turns the power on, calls off any cut, and tells whether the power was off.
    pub fn restore_power(&mut self) -> bool {
        self.cut = None;
        !core::mem::replace(&mut self.powered, true)
    }

    fn refuse(&mut self, why: Refused) -> Refused {
        self.misuse.get_or_insert(why);
        why
    }

    fn range(&mut self, at: u32, length: usize, unit: usize) -> Result<Range<usize>, Refused> {
        let range = at as usize..(at as usize).saturating_add(length);
        if !self.powered {
            Err(Refused::PowerOff)
        } else if range.end > self.capacity() {
            Err(self.refuse(Refused::OutOfBounds(at)))
        } else if !range.start.is_multiple_of(unit) || !length.is_multiple_of(unit) {
            Err(self.refuse(Refused::Misaligned(at)))
        } else {
            Ok(range)
        }
    }

    fn change(
        &mut self,
        access: Access,
        range: Range<usize>,
        new: impl Fn(usize) -> u8,
    ) -> Result<(), Refused> {
        let cut = self.cut.take_if(|(at, _)| *at == self.changes);
        let tear = cut.map_or(Tear::All, |(_, tear)| tear);
        let bytes = &mut self.bytes.as_mut()[range.clone()];
        for (index, byte) in bytes.iter_mut().enumerate() {
            let done = tear.done(index, range.len());
            *byte = *byte & !done | new(index) & done;
        }
        (self.hook)(access, range.start as u32, bytes);
        self.changes += 1;
        self.powered = cut.is_none();
        if self.powered { Ok(()) } else { Err(Refused::PowerOff) }
    }
}

impl<B, H> ErrorType for StrictFlash<B, H> {
    type Error = Refused;
}

impl<B: AsRef<[u8]> + AsMut<[u8]>, H: FnMut(Access, u32, &[u8])> ReadNorFlash
    for StrictFlash<B, H>
{
    const READ_SIZE: usize = WORD;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Refused> {
        let range = self.range(offset, bytes.len(), WORD)?;
        bytes.copy_from_slice(&self.bytes()[range]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes().len().min(SIZE)
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>, H: FnMut(Access, u32, &[u8])> NorFlash for StrictFlash<B, H> {
    const WRITE_SIZE: usize = WORD;
    const ERASE_SIZE: usize = SECTOR as usize;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Refused> {
        let range = self.range(from, to.wrapping_sub(from) as usize, Self::ERASE_SIZE)?;
        for start in range.step_by(Self::ERASE_SIZE) {
            self.erases[start / Self::ERASE_SIZE] += 1;
            self.change(Access::Erase, start..start + Self::ERASE_SIZE, |_| ERASED)?;
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Refused> {
        let range = self.range(offset, bytes.len(), WORD)?;
        if self.bytes()[range.clone()].iter().any(|&byte| byte != ERASED) {
            return Err(self.refuse(Refused::NotErased(offset)));
        }
        self.change(Access::Write, range, |index| bytes[index])
    }
}
