//! The stand-in's state, and how it calls the firmware and goes on when the call returns.

use std::collections::{HashMap, HashSet, VecDeque};

use super::air::{Air, Interface};
use super::link::Link;
use super::records::InitConfig;
use crate::emulator::cpu::{A0, RA, SP};
use crate::emulator::{Cause, Emulator};

/// What the stand-in takes of the stack for a call. It holds what the arguments point to.
const FRAME: u32 = 64;

/// The functions of the OS table, `wifi_osi_funcs_t`, by word.
#[derive(Clone, Copy)]
pub(super) enum Os {
    CreateTask = 37,
    Sleep = 39,
    HighestPriority = 42,
    Allocate = 43,
    Free = 44,
    PostEvent = 45,
    FreeHeap = 46,
}

/// What the stand-in does with the result of a call.
type Then = Box<dyn FnOnce(&mut Context<'_>, u32) -> Outcome + Send>;

pub(super) enum Step {
    Return(u32),
    Call { function: u32, arguments: Vec<u32>, then: Then },
}

pub(super) type Outcome = Result<Step, Cause>;

/// A frame that the firmware has handed over.
pub(super) struct Outgoing {
    pub interface: Interface,
    /// [`Air::times_up`] at that time.
    pub link: u32,
    pub buffer: u32,
    pub length: u32,
}

/// What the Wi-Fi blob would keep, from one start of the chip to its reset.
#[derive(Default)]
pub(super) struct Blob {
    pub link: Link,
    pub config: InitConfig,
    pub initialised: bool,
    pub has_task: bool,
    /// The firmware's callbacks, or 0.
    pub tx_done: u32,
    pub receivers: [u32; 2],
    pub outgoing: VecDeque<Outgoing>,
    /// The receive buffers that the firmware has not given back.
    pub lent: HashSet<u32>,
    /// The task has taken an event, and the firmware is still handling it.
    pub is_posting: bool,
    pub channel: Option<[u32; 2]>,
    pub bandwidths: [Option<Vec<u8>>; 2],
    pub least_free_heap: Option<u32>,
    /// The calls under way, with their return addresses. The stack pointer tells tasks apart.
    calls: HashMap<u32, (u32, Then)>,
}

/// All that the stand-in can reach while it runs.
pub(super) struct Context<'a> {
    pub chip: &'a mut Emulator,
    pub air: &'a mut Air,
    pub blob: &'a mut Blob,
}

pub(super) fn call(
    function: u32,
    arguments: &[u32],
    then: impl FnOnce(&mut Context<'_>, u32) -> Outcome + Send + 'static,
) -> Outcome {
    Ok(Step::Call { function, arguments: arguments.to_vec(), then: Box::new(then) })
}

impl Context<'_> {
    /// Where the firmware returns to. No program reaches the end of the flash's addresses.
    pub fn return_address(&self) -> u32 {
        self.chip.firmware.layout.flash_code.end - 4
    }

    /// Where the stand-in's task begins.
    pub fn task_address(&self) -> u32 {
        self.return_address() - 4
    }

    pub fn word(&self, address: u32) -> Result<u32, Cause> {
        self.chip.memory.read(address, 4).ok_or(Cause::Load(address))
    }

    /// Puts bytes where they last for the next call, and gives their address.
    pub fn on_stack(&mut self, bytes: &[u8]) -> Result<u32, Cause> {
        debug_assert!(bytes.len() <= FRAME as usize);
        let address = self.chip.cpu.x[SP].wrapping_sub(FRAME);
        self.chip.write_bytes(address, bytes).map(|()| address)
    }

    pub fn call_os(
        &self,
        function: Os,
        arguments: &[u32],
        then: impl FnOnce(&mut Context<'_>, u32) -> Outcome + Send + 'static,
    ) -> Outcome {
        let entry = self.blob.config.os_table.wrapping_add(4 * function as u32);
        call(self.word(entry)?, arguments, then)
    }

    /// Takes a buffer from the firmware's heap. `then` gets 0 if there is no room.
    pub fn allocate(
        &self,
        size: u32,
        then: impl FnOnce(&mut Context<'_>, u32) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.call_os(Os::Allocate, &[size], |context, buffer| {
            context.measure_heap(move |context| then(context, buffer))
        })
    }

    pub fn measure_heap(
        &self,
        then: impl FnOnce(&mut Context<'_>) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.call_os(Os::FreeHeap, &[], |context, free| {
            let least = &mut context.blob.least_free_heap;
            *least = Some(least.map_or(free, |least| least.min(free)));
            then(context)
        })
    }

    /// Goes on from the call that has just returned.
    pub fn resume(&mut self) -> Outcome {
        let cpu = &mut self.chip.cpu;
        let (caller, then) = self.blob.calls.remove(&cpu.x[SP]).ok_or(Cause::Fetch(cpu.pc))?;
        (cpu.x[RA], cpu.x[SP]) = (caller, cpu.x[SP].wrapping_add(FRAME));
        let result = cpu.x[A0];
        then(self, result)
    }

    /// Hands the CPU back to the firmware.
    pub fn take(&mut self, step: Step) {
        match step {
            Step::Return(value) => self.chip.return_with(value),
            Step::Call { function, arguments, then } => {
                let return_address = self.return_address();
                let cpu = &mut self.chip.cpu;
                cpu.x[SP] = cpu.x[SP].wrapping_sub(FRAME);
                self.blob.calls.insert(cpu.x[SP], (cpu.x[RA], then));
                cpu.x[A0..][..arguments.len()].copy_from_slice(&arguments);
                (cpu.x[RA], cpu.pc) = (return_address, function & !1);
            }
        }
    }
}
