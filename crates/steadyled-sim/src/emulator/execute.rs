//! The interpreter's inner loop.

use super::costs::{extra_cycles, load_size};
use super::cpu::{LINE_MASKS, MACHINE_ECALL, MSTATUS, SP};
use super::decode::{Instruction, Op, decode, sign_extend};
use super::{Cause, Emulator};

/// The CSRs through which the CPU drives pins directly.
const DEDICATED_GPIO: std::ops::RangeInclusive<u32> = 0x803..=0x805;

impl Emulator {
    /// Runs until `self.deadline`, which an instruction clears if it may change what is due.
    pub(super) fn execute<const OBSERVED: bool>(&mut self) -> Result<(), Cause> {
        while self.now < self.deadline {
            let pc = self.cpu.pc;
            let Some(instruction) = self.code.get(pc) else {
                self.fetch(pc)?;
                continue;
            };
            if OBSERVED {
                self.observed_step(instruction)?;
            } else {
                self.step::<false>(instruction)?;
                self.instructions += 1;
                self.now += self.cycle;
            }
        }
        Ok(())
    }

    /// A step with the watches and a chip's costs. A fetch that misses the cache is a step of its
    /// own, so that the instruction acts after it.
    #[inline(always)]
    fn observed_step(&mut self, instruction: Instruction) -> Result<(), Cause> {
        let Instruction { op, rs1, length, imm, .. } = instruction;
        let pc = self.cpu.pc;
        let missed = self.meter.as_mut().map_or(0, |meter| meter.read(pc, length.into()));
        if missed > 0 {
            self.wait(pc, missed);
            return Ok(());
        }
        let address = self.cpu.x[usize::from(rs1 & 31)].wrapping_add(imm);
        let was_enabled = self.cpu.interrupts_enabled();
        self.observer.executed(pc, 1);
        self.step::<true>(instruction)?;
        self.instructions += 1;
        self.now += self.cycle;
        if let Some(meter) = &mut self.meter {
            let jumped = self.cpu.pc != pc.wrapping_add(length.into());
            let extra = extra_cycles(op, jumped, || self.memory.bytes(address, 1).is_none())
                + load_size(op).map_or(0, |size| meter.read(address, size));
            if extra > 0 {
                self.wait(pc, extra);
            }
        }
        let cycles = self.cycles();
        if let Some(masking) = &mut self.observer.masking {
            let began = was_enabled && matches!(op, Op::Csr(_));
            masking.note(cycles, began, self.cpu.interrupts_enabled(), self.cpu.waiting);
        }
        Ok(())
    }

    pub(super) fn wait(&mut self, pc: u32, cycles: u64) {
        self.observer.waited(pc, cycles);
        self.extra_cycles += cycles;
        self.now += cycles * self.cycle;
    }

    #[cold]
    fn fetch(&mut self, pc: u32) -> Result<(), Cause> {
        if self.firmware.layout.rom_code.contains(&pc) {
            return self.run_rom();
        }
        let bits = self.memory.fetch(pc).ok_or(Cause::Fetch(pc))?;
        let instruction = decode(bits, pc, self.firmware.layout.atomics);
        self.code.insert(pc, instruction.ok_or(Cause::IllegalInstruction(bits))?);
        // A panic's entry runs once, so it always comes through here.
        self.panic.note_fetch(&self.cpu, self.now, &self.peripherals.log);
        Ok(())
    }

    #[inline(always)]
    fn step<const OBSERVED: bool>(&mut self, instruction: Instruction) -> Result<(), Cause> {
        let Instruction { op, rd, rs1, rs2, length, imm } = instruction;
        let (a, b) = (self.cpu.x[usize::from(rs1 & 31)], self.cpu.x[usize::from(rs2 & 31)]);
        let address = a.wrapping_add(imm);
        let mut next = self.cpu.pc.wrapping_add(length.into());
        let result = match op {
            Op::Alu(alu) => alu.apply(a, b | imm),
            Op::Branch(condition) => {
                if condition.holds(a, b) {
                    next = imm;
                }
                0
            }
            Op::Jump => std::mem::replace(&mut next, address & !1),
            Op::Lb => sign_extend(self.load::<OBSERVED>(address, 1)?, 8),
            Op::Lh => sign_extend(self.load::<OBSERVED>(address, 2)?, 16),
            Op::Lw => self.load::<OBSERVED>(address, 4)?,
            Op::Lbu => self.load::<OBSERVED>(address, 1)?,
            Op::Lhu => self.load::<OBSERVED>(address, 2)?,
            Op::Sb => self.store(address, 1, b).map(|()| 0)?,
            Op::Sh => self.store(address, 2, b).map(|()| 0)?,
            Op::Sw => self.store(address, 4, b).map(|()| 0)?,
            Op::Lr | Op::Sc | Op::Amo(_) => self.atomic::<OBSERVED>(op, address, b)?,
            Op::Csr(op) => {
                if imm == MSTATUS && self.peripherals.request.is_some() {
                    self.deadline = 0;
                } else if DEDICATED_GPIO.contains(&imm) {
                    self.peripherals.missing.insert("dedicated GPIO");
                }
                let cycles = || self.peripherals.system.cycles(self.now) as u32;
                let old = self.cpu.update_csr(imm, cycles, |old| op.apply(old, a | u32::from(rs2)));
                if LINE_MASKS.contains(&imm) && self.firmware.layout.has_mie {
                    self.peripherals.set_unmasked_lines(self.cpu.unmasked_lines());
                    self.deadline = 0;
                }
                old
            }
            Op::Ecall => {
                self.cpu.trap(MACHINE_ECALL);
                self.observer.trapped();
                return Ok(());
            }
            Op::Ebreak => return Err(Cause::Breakpoint),
            Op::Mret => {
                next = self.cpu.leave_trap();
                self.observer.returned();
                self.deadline = 0;
                0
            }
            Op::Wfi => {
                self.cpu.waiting = true;
                self.deadline = 0;
                0
            }
        };
        if usize::from(rd) == SP {
            let is_push = matches!(op, Op::Alu(_)) && rs1 == rd;
            self.observer.stack_moved(is_push.then_some(a), result);
        }
        self.cpu.x[usize::from(rd & 31)] = result;
        self.cpu.x[0] = 0;
        self.cpu.pc = next;
        Ok(())
    }

    fn atomic<const OBSERVED: bool>(
        &mut self,
        op: Op,
        address: u32,
        operand: u32,
    ) -> Result<u32, Cause> {
        if !address.is_multiple_of(4) {
            return Err(Cause::MisalignedAtomic(address));
        }
        if op == Op::Sc {
            let held = self.cpu.reservation.take() == Some(address);
            return if held { self.store(address, 4, operand).map(|()| 0) } else { Ok(1) };
        }
        let old = self.load::<OBSERVED>(address, 4)?;
        match op {
            Op::Amo(amo) => self.store(address, 4, amo.apply(old, operand))?,
            _ => self.cpu.reservation = Some(address),
        }
        Ok(old)
    }

    #[inline(always)]
    fn load<const OBSERVED: bool>(&mut self, address: u32, size: u32) -> Result<u32, Cause> {
        if OBSERVED {
            self.observer.accessed(address, self.cpu.pc);
        }
        self.cpu.reservation = None;
        match self.memory.read(address, size) {
            Some(value) => Ok(value),
            None => self.load_register(address, size),
        }
    }

    fn load_register(&mut self, address: u32, size: u32) -> Result<u32, Cause> {
        let Some(word) = self.read_register(address & !3) else {
            let in_rom = self.firmware.layout.rom_data.contains(&address);
            return Err(if in_rom {
                self.missing_rom("data", address)
            } else {
                Cause::Load(address)
            });
        };
        Ok(word >> (8 * (address & 3)) & u32::MAX >> (32 - 8 * size))
    }

    #[inline(always)]
    fn store(&mut self, address: u32, size: u32, value: u32) -> Result<(), Cause> {
        self.cpu.reservation = None;
        self.before_ram_write();
        let Some(bytes) = self.memory.bytes_mut(address, size) else {
            return self.store_register(address, value & u32::MAX >> (32 - 8 * size));
        };
        bytes.copy_from_slice(&value.to_le_bytes()[..size as usize]);
        self.code.overwritten(address, size);
        Ok(())
    }

    fn store_register(&mut self, address: u32, value: u32) -> Result<(), Cause> {
        self.deadline = 0;
        self.write_register(address & !3, value << (8 * (address & 3)))
    }
}
