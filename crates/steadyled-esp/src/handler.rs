//! The RMT's interrupt handler, and the engine that it shares with the strips.
//!
//! Its functions have a RAM section of their own, so the linker drops them where no RMT is used.

use core::cell::UnsafeCell;

use esp_hal::{
    interrupt::{self, Priority},
    peripherals::Interrupt,
    system::Cpu,
};
use steadyled::port::{Bus, Channel, Engine, Jobs, RmtLayout};

use crate::chip::{CHIP, RMT_OUTPUTS};

/// The RMT's registers and memory. Only the engine can name this type's methods.
#[derive(Clone, Copy, Debug)]
pub struct Registers(());

impl Bus for Registers {
    #[inline(always)]
    fn layout(self) -> &'static RmtLayout {
        const { RmtLayout::of(CHIP) }
    }

    #[inline(always)]
    fn read(self, address: u32) -> u32 {
        // SAFETY: the engine passes aligned addresses within the RMT, which `Rmt` owns.
        unsafe { (address as *const u32).read_volatile() }
    }

    #[inline(always)]
    fn write(self, address: u32, value: u32) {
        // SAFETY: as in `read`. The RMT cannot reach memory other than its own.
        unsafe { (address as *mut u32).write_volatile(value) }
    }

    #[inline(always)]
    fn serve_jobs(self, jobs: &mut Jobs, flags: u32) -> bool {
        (jobs.entry)(jobs, flags)
    }
}

/// The handler's part for raw channels. It has its own section, to be linked only if they are used.
#[unsafe(link_section = ".rwtext.pulses")]
pub fn serve_jobs(jobs: &mut Jobs, flags: u32) -> bool {
    jobs.serve(Registers(()), flags)
}

struct Shared {
    engine: UnsafeCell<Engine<[Channel; RMT_OUTPUTS.len()]>>,
    /// Keeps the other core out. It is not the global critical section, which may be held for long.
    #[cfg(multi_core)]
    taken: core::sync::atomic::AtomicBool,
}

// SAFETY: the engine is reached only through `with_engine`, which gives exclusive access.
unsafe impl Sync for Shared {}

/// In a section of its own, or the compiler would merge it with other variables, and the linker
/// could not drop it where no RMT is used.
#[unsafe(link_section = ".data.steadyled_rmt")]
static SHARED: Shared = Shared {
    engine: UnsafeCell::new(Engine::new()),
    #[cfg(multi_core)]
    taken: core::sync::atomic::AtomicBool::new(false),
};

/// # Safety
///
/// Nothing else on this core may get here until `f` has returned.
#[inline(always)]
unsafe fn with_engine<R>(f: impl FnOnce(&mut Engine) -> R) -> R {
    #[cfg(multi_core)]
    while SHARED.taken.swap(true, core::sync::atomic::Ordering::Acquire) {}
    // SAFETY: the caller keeps this core out, and `taken` the other one.
    let result = f(unsafe { &mut *SHARED.engine.get() });
    #[cfg(multi_core)]
    SHARED.taken.store(false, core::sync::atomic::Ordering::Release);
    result
}

/// Runs `f` with the handler held off. `f` must not lock again.
pub fn lock<R>(f: impl FnOnce(&mut Engine, Registers) -> R) -> R {
    // SAFETY: a critical section keeps out this core's handlers and tasks.
    critical_section::with(|_| unsafe { with_engine(|engine| f(engine, Registers(()))) })
}

/// Returns when `done` says so. With interrupts masked, it does the handler's work itself.
pub fn wait_until(mut done: impl FnMut(&Engine) -> bool) {
    let mut step = |engine: &mut Engine, bus| {
        let finished = done(engine);
        if cfg!(sleeps_while_waiting) && !finished && !Engine::is_pending(bus) {
            sleep();
        }
        finished
    };
    while !lock(&mut step) {
        pause_between_polls();
        if Engine::is_pending(Registers(())) {
            // SAFETY: the critical section keeps out the handler, as its priority would.
            critical_section::with(|_| unsafe { steadyled_rmt_handler() });
        }
    }
}

/// Waits in a critical section until an interrupt is pending, so that none can be missed.
#[inline(always)]
pub fn sleep() {
    if interrupt::RunLevel::current().is_thread() {
        interrupt::wait_for_interrupt();
    }
}

/// Leaves the critical section free for a while, on chips that poll instead of sleeping.
pub fn pause_between_polls() {
    if !cfg!(sleeps_while_waiting) {
        esp_hal::rom::ets_delay_us(3);
    }
}

/// # Safety
///
/// Call it at the top priority or in a critical section.
#[inline(never)]
#[unsafe(link_section = ".rwtext.steadyled")]
unsafe extern "C" fn steadyled_rmt_handler() {
    // SAFETY: nothing that uses the engine can pre-empt the caller.
    if unsafe { with_engine(|engine| engine.on_interrupt(Registers(()))) } {
        wake_tasks();
    }
}

/// The one step that calls into flash, where an executor's code is. It comes only after an async
/// or double-buffered frame has ended, and after all refills that were due.
#[inline(never)]
#[unsafe(link_section = ".rwtext.wake")]
fn wake_tasks() {
    Engine::announce(crate::flash_gate(), |f| lock(|engine, _| f(engine)));
}

/// Binds the handler at the top priority, on this core alone.
pub fn bind() {
    for core in Cpu::other() {
        interrupt::disable(core, Interrupt::RMT);
    }
    bind_here();
}

#[cfg(target_arch = "xtensa")]
fn bind_here() {
    #[unsafe(link_section = ".rwtext.steadyled")]
    extern "C" fn entry() {
        // SAFETY: it is bound at the top priority that Rust handlers have.
        unsafe { steadyled_rmt_handler() }
    }

    interrupt::bind_handler(
        Interrupt::RMT,
        interrupt::InterruptHandler::new(entry, Priority::max()),
    );
}

/// Binds straight into the vector table: esp-hal's dispatch would cost more than a refill. It takes
/// the last directly bindable CPU interrupt that all chips have.
#[cfg(target_arch = "riscv32")]
fn bind_here() {
    let slot = interrupt::DirectBindableCpuInterrupt::Interrupt11;
    interrupt::enable_direct(Interrupt::RMT, Priority::max(), slot, steadyled_rmt_trap);
}

/// Saves what a C function may change, and calls the handler with interrupts still masked. No trap
/// can nest, so `mcause` keeps the level that a CLIC returns to.
#[cfg(target_arch = "riscv32")]
#[unsafe(naked)]
#[unsafe(link_section = ".rwtext.steadyled")]
unsafe extern "C" fn steadyled_rmt_trap() {
    core::arch::naked_asm!(
        "addi sp, sp, -64",
        ".set offset, 0",
        ".irp register, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7",
        "sw \\register, offset(sp)",
        ".set offset, offset + 4",
        ".endr",
        "jal {handler}",
        ".set offset, 0",
        ".irp register, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7",
        "lw \\register, offset(sp)",
        ".set offset, offset + 4",
        ".endr",
        "addi sp, sp, 64",
        "mret",
        handler = sym trap_body,
    )
}

#[cfg(all(target_arch = "riscv32", not(has_float_registers)))]
use steadyled_rmt_handler as trap_body;

/// Saves the FPU's part of what a C function may change: a waker is anyone's code.
#[cfg(has_float_registers)]
#[unsafe(naked)]
#[unsafe(link_section = ".rwtext.steadyled")]
unsafe extern "C" fn trap_body() {
    macro_rules! each_float {
        ($instruction:literal) => {
            concat!(
                ".set offset, 0\n",
                ".irp register, ft0, ft1, ft2, ft3, ft4, ft5, ft6, ft7, ft8, ft9, ft10, ft11, ",
                "fa0, fa1, fa2, fa3, fa4, fa5, fa6, fa7\n",
                $instruction,
                " \\register, offset(sp)\n",
                ".set offset, offset + 4\n",
                ".endr",
            )
        };
    }
    core::arch::naked_asm!(
        ".option push",
        ".option arch, +f",
        // An FPU that is off holds nothing, and would trap.
        "csrr t0, mstatus",
        "srli t0, t0, 13",
        "andi t0, t0, 3",
        "bnez t0, 2f",
        "j {handler}",
        "2: addi sp, sp, -96",
        each_float!("fsw"),
        "frcsr t0",
        "sw t0, 80(sp)",
        "sw ra, 84(sp)",
        "jal {handler}",
        "lw ra, 84(sp)",
        "lw t0, 80(sp)",
        "fscsr t0",
        each_float!("flw"),
        "addi sp, sp, 96",
        "ret",
        ".option pop",
        handler = sym steadyled_rmt_handler,
    )
}
