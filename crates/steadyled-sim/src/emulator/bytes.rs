//! Reads and writes runs of bytes, for the routines that stand in for the ROM and the Wi-Fi driver.

use super::{Cause, Emulator};

impl Emulator {
    pub(super) fn read_bytes(&mut self, address: u32, length: u32) -> Result<Vec<u8>, Cause> {
        if length == 0 {
            return Ok(Vec::new());
        }
        if let Some(bytes) = self.memory.bytes(address, length) {
            return Ok(bytes.to_vec());
        }
        let mut bytes = Vec::new();
        for word in register_words(address, length).ok_or(Cause::Load(address))? {
            bytes.extend(self.read_register(word).ok_or(Cause::Load(word))?.to_le_bytes());
        }
        Ok(bytes)
    }

    pub(super) fn read_until(&self, address: u32, end: u8, limit: u32) -> Result<Vec<u8>, Cause> {
        (0..limit)
            .map(|index| address.wrapping_add(index))
            .map(|at| self.memory.read(at, 1).map(|byte| byte as u8).ok_or(Cause::Load(at)))
            .take_while(|byte| *byte != Ok(end))
            .collect()
    }

    pub(super) fn string(&self, address: u32) -> Result<Vec<u8>, Cause> {
        self.read_until(address, 0, u32::MAX)
    }

    pub(super) fn write_with(
        &mut self,
        address: u32,
        length: u32,
        byte: impl Fn(usize) -> u8,
    ) -> Result<(), Cause> {
        if length == 0 {
            return Ok(());
        }
        self.before_ram_write();
        if let Some(bytes) = self.memory.bytes_mut(address, length) {
            bytes.iter_mut().enumerate().for_each(|(index, to)| *to = byte(index));
            self.code.overwritten(address, length);
            return Ok(());
        }
        for word in register_words(address, length).ok_or(Cause::Store(address))? {
            let bytes = std::array::from_fn(|index| byte((word - address) as usize + index));
            self.write_register(word, u32::from_le_bytes(bytes))?;
        }
        self.deadline = self.now + 1;
        Ok(())
    }

    pub(super) fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), Cause> {
        self.write_with(address, bytes.len() as u32, |index| bytes[index])
    }

    pub(super) fn write_string(&mut self, address: u32, mut text: Vec<u8>) -> Result<usize, Cause> {
        text.push(0);
        self.write_bytes(address, &text).map(|()| text.len())
    }
}

/// A peripheral's RAM, such as the RMT's, can be copied in whole words only.
fn register_words(address: u32, length: u32) -> Option<impl Iterator<Item = u32>> {
    let end = address.checked_add(length)?;
    (address | length).is_multiple_of(4).then(|| (address..end).step_by(4))
}
