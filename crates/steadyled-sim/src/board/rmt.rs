//! The virtual board as the RMT engine's port.

use steadyled::{
    ConfigError, FlashGate, RmtConfig, RmtOutput, Strip, StripConfig,
    port::{Bus, Engine, Jobs, RmtLayout, RmtPort},
};

use super::{VirtualBoard, hardware::Route};

impl VirtualBoard {
    /// A black strip on an RMT channel, as `steadyled_esp::Rmt::strip` makes one on a chip.
    ///
    /// # Errors
    ///
    /// The same as on a chip.
    pub fn rmt_strip<'b>(
        &self,
        pin: u8,
        strip: StripConfig,
        rmt: RmtConfig,
        buffer: &'b mut [u8],
    ) -> Result<Strip<'b, RmtOutput<VirtualChannel<'_>>>, ConfigError> {
        Strip::new(RmtOutput::new(VirtualChannel { board: self, pin }, rmt)?, strip, buffer)
    }

    pub(super) fn serve_rmt(&self) {
        let with_engine = || self.engine.borrow_mut();
        if Engine::on_interrupt(&mut *with_engine(), RmtBus(self)) {
            Engine::announce(&self.gate, |f| f(&mut *with_engine()));
        }
    }
}

/// The virtual board's side of an [`RmtOutput`].
#[derive(Debug)]
pub struct VirtualChannel<'a> {
    pub(super) board: &'a VirtualBoard,
    pub(super) pin: u8,
}

#[derive(Clone, Copy)]
pub struct RmtBus<'a>(&'a VirtualBoard);

impl Bus for RmtBus<'_> {
    fn layout(self) -> &'static RmtLayout {
        RmtLayout::of(self.0.chip)
    }

    fn read(self, address: u32) -> u32 {
        self.0.hardware.borrow_mut().read(address)
    }

    fn write(self, address: u32, value: u32) {
        self.0.hardware.borrow_mut().write(address, value);
    }

    fn serve_jobs(self, jobs: &mut Jobs, flags: u32) -> bool {
        jobs.serve(self, flags)
    }
}

impl<'a> RmtPort for VirtualChannel<'a> {
    type Bus = RmtBus<'a>;

    fn source_hz(&self) -> u32 {
        self.board.hardware.borrow().rmt_hz
    }

    fn gate(&self) -> &FlashGate {
        &self.board.gate
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Engine, RmtBus<'a>) -> R) -> R {
        let result = f(&mut *self.board.engine.borrow_mut(), RmtBus(self.board));
        self.board.serve_interrupts();
        result
    }

    fn wait_until(&self, mut done: impl FnMut(&Engine) -> bool) {
        while !done(&*self.board.engine.borrow()) {
            self.board.step(None);
        }
    }

    fn connect(&mut self, channel: u8, inverted: bool) {
        self.board.hardware.borrow_mut().connect(self.pin, Route { channel, inverted });
    }

    fn disconnect(&mut self) {
        self.board.hardware.borrow_mut().disconnect(self.pin);
    }
}
