//! Proves that the CPU goes round one loop, changing nothing, throughout a window of time.
//!
//! The loop is run on ranges: a timer reading is the range of all counts in the window. Each branch
//! must go one way for the whole range. A round must restore each word that does not depend on the
//! time, and the words that do must be overwritten without affecting later rounds.

use std::collections::BTreeMap;

use steadyled_wave::Picos;

use super::value::Value;
use crate::emulator::Emulator;
use crate::emulator::costs::{extra_cycles, load_size};
use crate::emulator::cpu::{A0, MSTATUS, RA};
use crate::emulator::decode::{Alu, Instruction, Op, decode, sign_extend};
use crate::emulator::layout::Device;
use crate::emulator::observer::Spent;
use crate::emulator::peripherals::Systimer;
use crate::emulator::rom::Rom;
use crate::words::join;

/// The most instructions in a round.
const LONGEST_ROUND: usize = 400;
/// The rounds after which no word depends on an earlier one.
pub(super) const SETTLING_ROUNDS: u64 = 2;

#[derive(Default)]
pub(super) struct Loop {
    /// Each address in a round, with its cost.
    pub path: Vec<(u32, Spent)>,
    pub reads_time: bool,
    /// A register without a model that the loop reads.
    pub polls: Option<u32>,
}

impl Loop {
    /// In cycles.
    pub fn length(&self) -> u64 {
        self.path.iter().map(|(_, cost)| cost.instructions + cost.extra_cycles).sum()
    }
}

pub(super) enum Failure {
    /// The loop reads the timer this many cycles on, and must be judged from there.
    StartLater(u64),
    /// A shorter window might succeed.
    Undecided,
    NoLoop,
}

pub(super) fn prove(chip: &Emulator, end: Picos) -> Result<Loop, Failure> {
    let mut trial = Trial {
        chip,
        end,
        pc: chip.cpu.pc,
        x: chip.cpu.x.map(Value::exactly),
        mstatus: chip.cpu.mstatus,
        reservation: chip.cpu.reservation,
        written: BTreeMap::new(),
        identities: 0,
        round: Loop::default(),
    };
    let found = trial.run_round()?;
    // Forget what depends on the time: the loop must go the same way and overwrite it all.
    let varying: Vec<bool> = trial.words().map(|word| word.known().is_none()).collect();
    trial.words().filter(|word| word.known().is_none()).for_each(|word| *word = Value::CARRIED);
    for _ in 0..SETTLING_ROUNDS {
        let same_path = trial.run_round()?.path == found.path;
        if !same_path
            || !trial.words().map(|word| word.known().is_none()).eq(varying.iter().copied())
        {
            break;
        }
        if trial.words().all(|word| !word.carried) {
            return Ok(found);
        }
    }
    Err(Failure::NoLoop)
}

struct Trial<'a> {
    chip: &'a Emulator,
    end: Picos,
    pc: u32,
    x: [Value; 32],
    mstatus: u32,
    reservation: Option<u32>,
    /// Words of RAM, and the timer's latches, by address.
    written: BTreeMap<u32, Value>,
    identities: u32,
    round: Loop,
}

impl Trial<'_> {
    fn words(&mut self) -> impl Iterator<Item = &mut Value> {
        self.x.iter_mut().chain(self.written.values_mut())
    }

    fn run_round(&mut self) -> Result<Loop, Failure> {
        for _ in 0..LONGEST_ROUND {
            self.step()?;
            if self.is_back_at_start() {
                return Ok(std::mem::take(&mut self.round));
            }
        }
        Err(Failure::NoLoop)
    }

    fn is_back_at_start(&self) -> bool {
        let cpu = &self.chip.cpu;
        let kept = |value: &Value, old| value.known().is_none_or(|value| Some(value) == old);
        (self.pc, self.mstatus, self.reservation) == (cpu.pc, cpu.mstatus, cpu.reservation)
            && self.x.iter().zip(cpu.x).all(|(value, old)| kept(value, Some(old)))
            && self.written.iter().all(|(&address, value)| kept(value, self.original(address)))
    }

    fn original(&self, address: u32) -> Option<u32> {
        self.chip.memory.read(address, 4).or_else(|| self.chip.peripherals.peek(address))
    }

    /// Gives a new value an identity, which its copies keep.
    fn named(&mut self, value: Value) -> Value {
        self.identities += 1;
        if value.identity == 0 { Value { identity: self.identities, ..value } } else { value }
    }

    fn step(&mut self) -> Result<(), Failure> {
        let pc = self.pc;
        let fetch = || decode(self.chip.memory.fetch(pc)?, pc, self.chip.firmware.layout.atomics);
        let Some(Instruction { op, rd, rs1, rs2, length, imm }) =
            self.chip.code.get(pc).or_else(fetch)
        else {
            return self.divide_in_rom();
        };
        let (a, b) = (self.x[usize::from(rs1)], self.x[usize::from(rs2)]);
        let address = a.known().map(|a| a.wrapping_add(imm)).ok_or(Failure::Undecided);
        self.pc = pc.wrapping_add(length.into());
        let result = match op {
            Op::Alu(alu) => Value::apply(alu, a, if rs2 == 0 { Value::exactly(imm) } else { b }),
            Op::Branch(condition) => {
                if Value::decide(condition, a, b).ok_or(Failure::Undecided)? {
                    self.pc = imm;
                }
                Value::ANY
            }
            Op::Jump => Value::exactly(std::mem::replace(&mut self.pc, address? & !1)),
            Op::Lw => self.load_word(address?, 4)?,
            Op::Lbu => Value::exactly(self.load_part(address?, 1)?),
            Op::Lhu => Value::exactly(self.load_part(address?, 2)?),
            Op::Lb => Value::exactly(sign_extend(self.load_part(address?, 1)?, 8)),
            Op::Lh => Value::exactly(sign_extend(self.load_part(address?, 2)?, 16)),
            Op::Sb => self.store(address?, 1, b).map(|()| Value::ANY)?,
            Op::Sh => self.store(address?, 2, b).map(|()| Value::ANY)?,
            Op::Sw => self.store(address?, 4, b).map(|()| Value::ANY)?,
            Op::Lr | Op::Sc | Op::Amo(_) => self.atomic(op, address?, b)?,
            // A critical section is harmless while no interrupt waits.
            Op::Csr(op) if imm == MSTATUS && self.chip.peripherals.request.is_none() => {
                let operand = a.known().ok_or(Failure::NoLoop)? | u32::from(rs2);
                let old = self.mstatus;
                self.mstatus = op.apply(old, operand);
                Value::exactly(old)
            }
            _ => return Err(Failure::NoLoop),
        };
        if rd != 0 {
            self.x[usize::from(rd)] = self.named(result);
        }
        let mut cost = Spent { instructions: 1, extra_cycles: 0 };
        if let Some(meter) = &self.chip.meter {
            // A round with no miss displaces nothing, so every later round has none either.
            let address = a.known().unwrap_or(0).wrapping_add(imm);
            if !meter.holds(pc, length.into())
                || load_size(op).is_some_and(|size| !meter.holds(address, size))
            {
                return Err(Failure::NoLoop);
            }
            let jumped = self.pc != pc.wrapping_add(length.into());
            cost.extra_cycles =
                extra_cycles(op, jumped, || self.chip.memory.bytes(address, 1).is_none());
        }
        self.round.path.push((pc, cost));
        Ok(())
    }

    fn atomic(&mut self, op: Op, address: u32, operand: Value) -> Result<Value, Failure> {
        if !address.is_multiple_of(4) || !self.chip.code.is_plain_data(address) {
            return Err(Failure::NoLoop);
        }
        if op == Op::Sc {
            let held = self.reservation.take() == Some(address);
            if held {
                self.store(address, 4, operand)?;
            }
            return Ok(Value::exactly((!held).into()));
        }
        let old = self.load_word(address, 4)?;
        match op {
            Op::Amo(amo) => {
                let (old, operand) = old.known().zip(operand.known()).ok_or(Failure::NoLoop)?;
                self.store(address, 4, Value::exactly(amo.apply(old, operand)))?;
            }
            _ => self.reservation = Some(address),
        }
        Ok(old)
    }

    /// `Duration::as_millis` and its like call the ROM's 64-bit division.
    fn divide_in_rom(&mut self) -> Result<(), Failure> {
        let in_rom = self.chip.firmware.layout.rom_code.contains(&self.pc);
        let cost = in_rom.then(|| Rom::division_cost(&self.chip.firmware, self.pc)).flatten();
        let instructions = cost.ok_or(Failure::NoLoop)?;
        self.round.path.push((self.pc, Spent { instructions, extra_cycles: 0 }));
        let [low, high, by_low, by_high] = std::array::from_fn(|index| self.x[A0 + index]);
        let by = by_low.known().zip(by_high.known()).map(|(low, high)| join(low, high));
        let by =
            by.filter(|&by| by != 0 && !low.carried && !high.carried).ok_or(Failure::NoLoop)?;
        [self.x[A0 + 1], self.x[A0]] =
            Value::words(join(low.low, high.low) / by, join(low.high, high.high) / by);
        // A routine that has spent its cost leaves `a5` to `a7` at zero.
        self.x[15..18].fill(Value::exactly(0));
        self.pc = self.x[RA].known().ok_or(Failure::NoLoop)? & !1;
        Ok(())
    }

    /// The word that holds an aligned access.
    fn load_word(&mut self, address: u32, size: u32) -> Result<Value, Failure> {
        let layout = self.chip.firmware.layout;
        self.reservation = None;
        // `written` knows SRAM by its data addresses only.
        let is_alias = layout.code_ram.contains(&address) && !layout.data_ram.contains(&address);
        if !address.is_multiple_of(size) || is_alias {
            return Err(Failure::NoLoop);
        }
        let address = address & !3;
        if let Some(&value) = self.written.get(&address) {
            return Ok(value);
        }
        if let Some(word) = self.chip.memory.read(address, 4) {
            return Ok(Value::exactly(word));
        }
        let device = layout.block_at(address).map(|block| block.device);
        if matches!(device, Some(Device::Unmodelled | Device::Housekeeping)) {
            self.round.polls = Some(address);
        }
        self.chip.peripherals.peek(address).map(Value::exactly).ok_or(Failure::NoLoop)
    }

    fn load_part(&mut self, address: u32, size: u32) -> Result<u32, Failure> {
        let word = self.load_word(address, size)?.known().ok_or(Failure::NoLoop)?;
        Ok(word >> (8 * (address & 3)) & u32::MAX >> (32 - 8 * size))
    }

    fn store(&mut self, address: u32, size: u32, mut value: Value) -> Result<(), Failure> {
        self.reservation = None;
        if !address.is_multiple_of(size) {
            return Err(Failure::NoLoop);
        }
        if !self.chip.code.is_plain_data(address) {
            let word = value.known().filter(|_| size == 4).ok_or(Failure::NoLoop)?;
            return self.latch_timer(address, word);
        }
        if size < 4 {
            let (mask, shift) = (u32::MAX >> (32 - 8 * size), 8 * (address & 3));
            let part = (value.known().ok_or(Failure::NoLoop)? & mask) << shift;
            let rest = Value::apply(
                Alu::And,
                self.load_word(address, size)?,
                Value::exactly(!(mask << shift)),
            );
            value = Value::apply(Alu::Or, rest, Value::exactly(part));
        }
        self.written.insert(address & !3, value);
        Ok(())
    }

    /// The one register write that a skipped loop may make.
    fn latch_timer(&mut self, address: u32, word: u32) -> Result<(), Failure> {
        let block = self.chip.firmware.layout.block_at(address);
        let base =
            block.filter(|block| block.device == Device::Systimer).ok_or(Failure::NoLoop)?.base;
        let (unit, offset) = Systimer::latched_by(address - base, word).ok_or(Failure::NoLoop)?;
        if !self.round.reads_time && !self.round.path.is_empty() {
            return Err(Failure::StartLater(self.round.length()));
        }
        self.round.reads_time = true;
        let [first, last] =
            [self.chip.now, self.end].map(|at| self.chip.peripherals.systimer.count(unit, at));
        if last < first {
            return Err(Failure::Undecided);
        }
        for (offset, value) in [offset, offset + 4].into_iter().zip(Value::words(first, last)) {
            let value = self.named(value);
            self.written.insert(base + offset, value);
        }
        Ok(())
    }
}
