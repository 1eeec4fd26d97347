//! Encodings come from llvm-mc, and expected values from the RISC-V specification and the manual.

mod atomics;
mod costs;
mod cpu;
mod esp32c6;
mod inputs;
mod loading;
mod peripherals;
mod rom;
mod waiting;

use super::{Emulator, Firmware};

const CODE: u32 = 0x4038_0000;
const C6_CODE: u32 = 0x4080_0000;
const C6_DATA: u32 = 0x4081_0000;
const WFI: u32 = 0x1050_0073;

/// The machine code in a listing's first column.
pub(super) fn assembled(listing: &str) -> Vec<u8> {
    let words = listing.lines().filter(|line| !line.starts_with('#'));
    words.flat_map(|line| u32::from_str_radix(&line[..8], 16).unwrap().to_le_bytes()).collect()
}

pub(super) fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// An executable with one section of code, and symbols as name, address and size.
pub(super) fn elf(address: u32, code: &[u8], symbols: &[(&str, u32, u32)]) -> Vec<u8> {
    let (mut names, mut table) = (vec![0], vec![0; 16]);
    for (name, address, size) in symbols {
        table.extend(words(&[names.len() as u32, *address, *size, 0xfff1_0012]));
        names.extend(name.bytes().chain([0]));
    }
    let mut file = b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend(words(&[243 << 16 | 2, 1, address, 0, 52, 0, 52, 40 << 16, 3 << 16 | 4]));
    file.extend([0; 40]);
    let mut offset = 52 + 4 * 40;
    for (kind, address, data, link) in [(1, address, code, 0), (2, 0, &table, 3), (3, 0, &names, 0)]
    {
        file.extend(words(&[0, kind, 0, address, offset, data.len() as u32, link, 0, 1, 0]));
        offset += data.len() as u32;
    }
    [&file, code, &table, &names].concat()
}

fn chip_with(code: &[u8], symbols: &[(&str, u32, u32)]) -> Emulator {
    let symbols = [&[("main", CODE, code.len() as u32)], symbols].concat();
    Emulator::new(&Firmware::parse(&elf(CODE, code, &symbols)).unwrap())
}

/// A C6 whose `s2` points at free RAM.
fn c6_with(code: &[u8]) -> Emulator {
    let file = elf(C6_CODE, code, &[("main", C6_CODE, code.len() as u32)]);
    let mut chip = Emulator::new(&Firmware::parse(&file).unwrap());
    chip.cpu.x[18] = C6_DATA;
    chip
}

fn chip(listing: &str) -> Emulator {
    chip_with(&assembled(listing), &[])
}
