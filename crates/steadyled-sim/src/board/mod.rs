//! The virtual board: the library's real engine on the peripheral models, in simulated time.

mod any;
mod dma;
mod hardware;
mod lane_bus;
mod lanes;
mod pulses;
mod rmt;
mod rmt_dma;
mod spi;
mod spi_master;

use std::{
    cell::RefCell,
    fmt,
    pin::pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll, Wake, Waker},
};

use steadyled::{
    Chip, FlashGate,
    port::{Channel, Engine},
};
use steadyled_programs::Host;
use steadyled_wave::{MICROSECOND, Picos, Waveform};

use self::hardware::Hardware;
pub use self::{
    any::{AnyStrip, BoardOutput},
    lanes::VirtualLanes,
    rmt::VirtualChannel,
    spi::VirtualSpi,
};
use crate::{LogLine, Recording, Stalls, rmt::Quirks};

/// From an interrupt flag to the handler's first register access, in the time of such accesses.
const INTERRUPT_ENTRY: u64 = 10;

/// A chip with strips on its pins. Time passes only in register accesses, waits and stalls.
///
/// ```
/// use steadyled::{Chip, ColorOrder, Model, Rgb, RmtConfig, StripConfig};
/// use steadyled_sim::{Stalls, VirtualBoard, VirtualStrip};
/// use steadyled_wave::{MICROSECOND, MILLISECOND};
///
/// let stalls = Stalls::periodic(100 * MICROSECOND, MILLISECOND)?;
/// let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
/// let mut pixels = [0; 300];
/// let mut strip = board.rmt_strip(4, StripConfig::new(100), RmtConfig::new(), &mut pixels)?;
/// strip.fill(Rgb::RED)?;
/// strip.refresh()?;
///
/// let leds = VirtualStrip::new(Model::Ws2812b, ColorOrder::GRB, 100);
/// let latches = leds.watch(&board.recording().pins[0]);
/// assert!(leds.colors(&latches[0]).all(|color| color == [255, 0, 0, 0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct VirtualBoard {
    chip: Chip,
    engine: RefCell<Engine<[Channel; 8]>>,
    gate: FlashGate,
    hardware: RefCell<Hardware>,
}

impl VirtualBoard {
    /// A board just after boot, with the clocks that esp-hal chooses: 80 MHz for the RMT, or the
    /// 32 MHz crystal on the ESP32-H2.
    pub fn new(chip: Chip) -> Self {
        let hardware = RefCell::new(Hardware::new(chip));
        Self { chip, engine: RefCell::new(Engine::new()), gate: FlashGate::new(|_| {}), hardware }
    }

    /// Holds up the CPU at these times, wherever it is.
    #[must_use]
    pub fn with_stalls(mut self, stalls: Stalls) -> Self {
        self.hardware.get_mut().stalls = stalls;
        self
    }

    /// Chooses how the RMT behaves where its manual is silent.
    #[must_use]
    pub fn with_quirks(mut self, quirks: Quirks) -> Self {
        let hardware = self.hardware.get_mut();
        hardware.power_up_rmt(quirks, hardware.rmt_hz);
        self
    }

    /// Gives the RMT another clock.
    #[must_use]
    pub fn with_rmt_clock_hz(mut self, hz: u32) -> Self {
        let hardware = self.hardware.get_mut();
        hardware.power_up_rmt(hardware.quirks, hz);
        self
    }

    /// Puts a pull-up on a pin, so that it is high until it is driven.
    #[must_use]
    pub fn with_pull_up(mut self, pin: u8) -> Self {
        self.hardware.get_mut().pin(pin).set_level(0, true);
        self
    }

    /// Drives a pin from outside, from time 0. The line's last level holds after its end.
    ///
    /// An output of the board on that pin wins. The recording holds only the board's outputs.
    #[must_use]
    pub fn with_input(mut self, pin: u8, line: Waveform) -> Self {
        self.hardware.get_mut().inputs.outside.insert(pin, line);
        self
    }

    /// Passes each register write, as address and value, through `filter`: a way to break the driver.
    #[doc(hidden)]
    #[must_use]
    pub fn with_write_filter(
        mut self,
        filter: impl FnMut(u32, u32) -> (u32, u32) + 'static,
    ) -> Self {
        self.hardware.get_mut().write_filter = Some(Box::new(filter));
        self
    }

    /// The chip.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The gate that this board's frames pass, as `steadyled_esp::flash_gate` gives on a chip.
    pub fn flash_gate(&self) -> &FlashGate {
        &self.gate
    }

    /// The time since boot.
    pub fn now(&self) -> Picos {
        self.hardware.borrow().now
    }

    /// Lets time pass while interrupts are served.
    pub fn sleep(&self, duration: Picos) {
        let deadline = self.now().saturating_add(duration);
        while self.now() < deadline {
            self.step(Some(deadline));
        }
    }

    /// Lets time pass with interrupts masked, as a flash write does.
    pub fn stall(&self, duration: Picos) {
        self.hardware.borrow_mut().spend(duration);
        self.serve_interrupts();
    }

    /// Runs a future to its end. It is polled again only after it has been woken.
    ///
    /// # Panics
    ///
    /// If the future waits for something that can never happen on this board.
    pub fn block_on<T>(&self, future: impl Future<Output = T>) -> T {
        struct Woken(AtomicBool);
        impl Wake for Woken {
            fn wake(self: Arc<Self>) {
                self.0.store(true, Ordering::Relaxed);
            }
        }

        let woken = Arc::new(Woken(AtomicBool::new(false)));
        let waker = Waker::from(woken.clone());
        let mut future = pin!(future);
        loop {
            if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
                return value;
            }
            while !woken.0.swap(false, Ordering::Relaxed) {
                self.step(None);
            }
        }
    }

    /// The pins, the log and the violations up to now.
    pub fn recording(&self) -> Recording {
        self.hardware.borrow_mut().recording()
    }

    /// A pin's edges since the last call, which the board then forgets: for runs with no end.
    pub fn take_line(&self, pin: u8) -> Waveform {
        self.hardware.borrow_mut().take_line(pin)
    }

    /// Waits for the next event or the deadline, and serves the interrupts that are then due.
    fn step(&self, deadline: Option<Picos>) {
        self.hardware.borrow_mut().idle(deadline);
        self.serve_interrupts();
    }

    fn serve_interrupts(&self) {
        while self.hardware.borrow_mut().interrupt() {
            let entry = INTERRUPT_ENTRY * self.hardware.borrow().access;
            self.hardware.borrow_mut().spend(entry);
            let from_rmt = self.hardware.borrow_mut().rmt_interrupt();
            if from_rmt {
                self.serve_rmt();
            } else {
                self.serve_spi();
                self.serve_lanes();
            }
        }
    }
}

impl fmt::Debug for VirtualBoard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VirtualBoard").field("chip", &self.chip).finish_non_exhaustive()
    }
}

impl Host for &VirtualBoard {
    fn now_us(&mut self) -> u64 {
        self.now() / MICROSECOND
    }

    fn sleep_until_us(&mut self, deadline: u64) {
        self.sleep(deadline.saturating_mul(MICROSECOND).saturating_sub(self.now()));
    }

    fn log(&mut self, line: fmt::Arguments<'_>) {
        let line = LogLine { at: self.now(), text: line.to_string() };
        self.hardware.borrow_mut().log.push(line);
    }
}
