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
