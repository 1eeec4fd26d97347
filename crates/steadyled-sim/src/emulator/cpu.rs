//! The processor's registers and traps.
//!
//! On the C6, a load, a store or a trap ends the reservation of `lr.w`. The manual's other causes,
//! such as a backward jump, do not, so an `sc.w` may succeed here that fails on the chip.

use std::collections::BTreeMap;

use super::layout::Layout;

pub(super) const RA: usize = 1;
pub(super) const SP: usize = 2;
pub(super) const A0: usize = 10;

pub(super) const MSTATUS: u32 = 0x300;
const MISA: u32 = 0x301;
const MIDELEG: u32 = 0x303;
const LINE_ENABLES: u32 = 0x304;
/// `mideleg` and `mie`.
pub(super) const LINE_MASKS: [u32; 2] = [MIDELEG, LINE_ENABLES];
const MTVEC: u32 = 0x305;
const MEPC: u32 = 0x341;
const MCAUSE: u32 = 0x342;
const MTVAL: u32 = 0x343;
/// Espressif's cycle counter, and its user-mode alias.
const CYCLE_COUNTERS: [u32; 2] = [0x7e2, 0x802];

const MIE: u32 = 1 << 3;
const MPIE: u32 = 1 << 7;
const MPP_MACHINE: u32 = 3 << 11;
const RV32IMC: u32 = 0x4010_1104;
const DELEGATED_AT_RESET: u32 = 0x111;

pub(super) const INTERRUPT: u32 = 1 << 31;
pub(super) const MACHINE_ECALL: u32 = 11;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cpu {
    pub x: [u32; 32],
    pub pc: u32,
    pub mstatus: u32,
    /// Asleep in `wfi`.
    pub waiting: bool,
    /// The address of the last `lr.w`, until a load, a store or a trap.
    pub reservation: Option<u32>,
    misa: u32,
    mtvec: u32,
    mepc: u32,
    mcause: u32,
    cycle_offset: u32,
    other_csrs: BTreeMap<u32, u32>,
}

impl Cpu {
    /// The state in which the bootloader leaves the processor: interrupts are enabled.
    pub fn new(entry: u32, layout: &Layout) -> Self {
        let mut cpu = Self { pc: entry & !1, mstatus: MIE | MPP_MACHINE, ..Self::default() };
        cpu.x[SP] = layout.boot_stack;
        cpu.misa = RV32IMC | u32::from(layout.atomics);
        cpu.other_csrs.extend(layout.has_mie.then_some((MIDELEG, DELEGATED_AT_RESET)));
        cpu
    }

    pub fn interrupts_enabled(&self) -> bool {
        self.mstatus & MIE != 0
    }

    /// The lines that `mie` enables and `mideleg` leaves to machine mode.
    pub fn unmasked_lines(&self) -> u32 {
        let csr = |number| self.other_csrs.get(&number).copied().unwrap_or(0);
        csr(LINE_ENABLES) & !csr(MIDELEG)
    }

    pub fn trap(&mut self, cause: u32) {
        self.reservation = None;
        let previous = if self.interrupts_enabled() { MPIE } else { 0 };
        self.mstatus = self.mstatus & !(MIE | MPIE) | previous | MPP_MACHINE;
        (self.mepc, self.mcause) = (self.pc, cause);
        self.other_csrs.remove(&MTVAL);
        let vectored = cause & INTERRUPT != 0 && self.mtvec & 1 != 0;
        self.pc = (self.mtvec & !3).wrapping_add(if vectored { 4 * (cause & 31) } else { 0 });
    }

    /// Carries out `mret`, and gives the address to go on from.
    pub fn leave_trap(&mut self) -> u32 {
        self.reservation = None;
        let enable = if self.mstatus & MPIE != 0 { MIE } else { 0 };
        self.mstatus = self.mstatus & !(MIE | MPP_MACHINE) | enable | MPIE;
        self.mepc
    }

    /// Replaces a CSR with `change` of its value, and gives the old value.
    pub fn update_csr(
        &mut self,
        csr: u32,
        cycles: impl Fn() -> u32,
        change: impl Fn(u32) -> u32,
    ) -> u32 {
        let (register, writable) = match csr {
            MSTATUS => (&mut self.mstatus, !0),
            MISA => return self.misa,
            MTVEC => (&mut self.mtvec, !2),
            MEPC => (&mut self.mepc, !1),
            MCAUSE => (&mut self.mcause, !0),
            _ if CYCLE_COUNTERS.contains(&csr) => {
                let old = cycles().wrapping_add(self.cycle_offset);
                self.cycle_offset = change(old).wrapping_sub(cycles());
                return old;
            }
            _ => (self.other_csrs.entry(csr).or_default(), !0),
        };
        let old = *register;
        *register = change(old) & writable;
        old
    }
}
