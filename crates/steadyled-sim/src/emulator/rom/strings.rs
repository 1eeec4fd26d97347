//! The C library's memory and string routines, and the CRCs.

use super::Outcome::Return;
use super::{Arguments, Cause, Effect, Emulator, Outcome};

const CALL_COST: u64 = 12;

pub(super) fn find(name: &str) -> Option<Effect> {
    Some(match name {
        "memcpy" | "memmove" => |chip, [to, from, length, ..]| {
            let bytes = chip.read_bytes(from, length)?;
            chip.write_bytes(to, &bytes)?;
            let aligned = (to | from) % 4 == 0;
            Ok(Return(
                to.into(),
                if aligned { cost(length as usize, 3) / 4 + 9 } else { cost(length as usize, 5) },
            ))
        },
        "memset" => |chip, [to, byte, length, ..]| {
            chip.write_with(to, length, |_| byte as u8)?;
            Ok(Return(to.into(), CALL_COST + u64::from(length) / 2))
        },
        "memcmp" => |chip, [a, b, length, ..]| {
            Ok(compare(&chip.read_bytes(a, length)?, &chip.read_bytes(b, length)?))
        },
        "memchr" => |chip, [from, byte, limit, ..]| {
            let length = chip.read_until(from, byte as u8, limit)?.len();
            let found = if length < limit as usize { from + length as u32 } else { 0 };
            Ok(Return(found.into(), cost(length, 4)))
        },
        "strlen" => |chip, [text, ..]| {
            chip.string(text).map(|text| Return(text.len() as u64, cost(text.len(), 3)))
        },
        "strcmp" => |chip, [a, b, ..]| Ok(compare(&chip.string(a)?, &chip.string(b)?)),
        "strncmp" => |chip, [a, b, limit, ..]| {
            Ok(compare(&chip.read_until(a, 0, limit)?, &chip.read_until(b, 0, limit)?))
        },
        "strcasecmp" => |chip, [a, b, ..]| {
            Ok(compare(
                &chip.string(a)?.to_ascii_lowercase(),
                &chip.string(b)?.to_ascii_lowercase(),
            ))
        },
        "strcpy" => |chip, [to, from, ..]| {
            let length = chip.write_string(to, chip.string(from)?)?;
            Ok(Return(to.into(), cost(length, 5)))
        },
        "strcat" => |chip, [to, from, ..]| {
            let length = chip.write_string(to, [chip.string(to)?, chip.string(from)?].concat())?;
            Ok(Return(to.into(), cost(length, 5)))
        },
        "strncpy" => |chip, [to, from, length, ..]| {
            let text = chip.read_until(from, 0, length)?;
            chip.write_with(to, length, |index| text.get(index).copied().unwrap_or(0))?;
            Ok(Return(to.into(), cost(length as usize, 5)))
        },
        "strlcpy" => |chip, [to, from, size, ..]| {
            let length = chip.string(from)?.len();
            if size > 0 {
                chip.write_string(to, chip.read_until(from, 0, size - 1)?)?;
            }
            Ok(Return(length as u64, cost(length, 5)))
        },
        "strchr" => |chip, [from, byte, ..]| {
            let text = chip.string(from)?;
            Ok(found(from, text.iter().chain(&[0]).position(|&b| b == byte as u8), text.len()))
        },
        "strstr" => |chip, [from, needle, ..]| {
            let (text, needle) = (chip.string(from)?, chip.string(needle)?);
            Ok(found(
                from,
                (0..=text.len()).find(|&at| text[at..].starts_with(&needle)),
                text.len(),
            ))
        },
        "crc32_le" => |chip, a| crc(chip, a, 32, 0x04c1_1db7, true),
        "crc32_be" => |chip, a| crc(chip, a, 32, 0x04c1_1db7, false),
        "crc16_le" => |chip, a| crc(chip, a, 16, 0x1021, true),
        "crc16_be" => |chip, a| crc(chip, a, 16, 0x1021, false),
        "crc8_le" => |chip, a| crc(chip, a, 8, 0x07, true),
        "crc8_be" => |chip, a| crc(chip, a, 8, 0x07, false),
        _ => return None,
    })
}

fn cost(bytes: usize, each: u64) -> u64 {
    CALL_COST + bytes as u64 * each
}

fn found(start: u32, index: Option<usize>, length: usize) -> Outcome {
    Return(
        index.map_or(0, |index| u64::from(start) + index as u64),
        cost(index.unwrap_or(length), 5),
    )
}

fn compare(a: &[u8], b: &[u8]) -> Outcome {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let at = |bytes: &[u8]| i64::from(bytes.get(same).copied().unwrap_or(0));
    Return((at(a) - at(b)) as u64, cost(same, 6))
}

/// The ROM complements the running value on the way in and out.
fn crc(
    chip: &mut Emulator,
    [start, data, length, ..]: Arguments,
    width: u32,
    polynomial: u32,
    reflected: bool,
) -> Result<Outcome, Cause> {
    let unused = 32 - width;
    let mut value =
        if reflected { (!start).reverse_bits() & u32::MAX << unused } else { !start << unused };
    for byte in chip.read_bytes(data, length)? {
        value ^= u32::from(if reflected { byte.reverse_bits() } else { byte }) << 24;
        for _ in 0..8 {
            value = (value << 1) ^ ((value >> 31) * (polynomial << unused));
        }
    }
    let value = if reflected { value.reverse_bits() } else { value >> unused };
    Ok(Return((!value & u32::MAX >> unused).into(), cost(length as usize, 10)))
}

impl Emulator {
    pub(in crate::emulator) fn read_bytes(
        &mut self,
        address: u32,
        length: u32,
    ) -> Result<Vec<u8>, Cause> {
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

    fn read_until(&self, address: u32, end: u8, limit: u32) -> Result<Vec<u8>, Cause> {
        (0..limit)
            .map(|index| address.wrapping_add(index))
            .map(|at| self.memory.read(at, 1).map(|byte| byte as u8).ok_or(Cause::Load(at)))
            .take_while(|byte| *byte != Ok(end))
            .collect()
    }

    pub(in crate::emulator) fn string(&self, address: u32) -> Result<Vec<u8>, Cause> {
        self.read_until(address, 0, u32::MAX)
    }

    fn write_with(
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

    pub(in crate::emulator) fn write_bytes(
        &mut self,
        address: u32,
        bytes: &[u8],
    ) -> Result<(), Cause> {
        self.write_with(address, bytes.len() as u32, |index| bytes[index])
    }

    fn write_string(&mut self, address: u32, mut text: Vec<u8>) -> Result<usize, Cause> {
        text.push(0);
        self.write_bytes(address, &text).map(|()| text.len())
    }
}

/// A peripheral's RAM, such as the RMT's, can be copied in whole words only.
fn register_words(address: u32, length: u32) -> Option<impl Iterator<Item = u32>> {
    let end = address.checked_add(length)?;
    (address | length).is_multiple_of(4).then(|| (address..end).step_by(4))
}
