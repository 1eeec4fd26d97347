//! Raw pulses on the RMT.

use esp_hal::{
    gpio::interconnect::{InputSignal, PeripheralInput, PeripheralOutput},
    rtc_cntl::WakeLock,
};
use steadyled::{
    __static_cell::ConstStaticCell,
    ConfigError, PulseConfig, PulseReceiver, PulseSender, ReceiverConfig,
    port::{Jobs, PulsePort},
};

use crate::{
    Rmt, RmtChannel,
    chip::{FIRST_RMT_RECEIVER, RMT_INPUTS},
    handler,
    rmt::rmt_port,
};

impl<'d> Rmt<'d> {
    /// A sender of raw pulses on `pin`. `buffer` holds a list while it is sent; see
    /// [`pulse_buffer!`](steadyled::pulse_buffer). Make it before a strip, which takes all free memory.
    ///
    /// # Errors
    ///
    /// If the divider or the carrier is out of range, or the channel or its memory is taken.
    pub fn pulse_sender(
        &self,
        pin: impl PeripheralOutput<'d>,
        config: PulseConfig,
        buffer: &'static mut [u16],
    ) -> Result<PulseSender<PulseChannel<'d>>, ConfigError> {
        let port =
            PulseChannel { channel: self.channel(pin), input: None, _awake: WakeLock::new() };
        PulseSender::new(port, config, buffer)
    }

    /// A receiver of raw pulses on `pin`. `buffer` holds one burst. Make it before a strip, which
    /// takes all free memory.
    ///
    /// # Errors
    ///
    /// If the divider, idle time or filter is out of range, or the channel or its memory is taken.
    pub fn pulse_receiver(
        &self,
        pin: impl PeripheralInput<'d>,
        config: ReceiverConfig,
        buffer: &'static mut [u16],
    ) -> Result<PulseReceiver<PulseChannel<'d>>, ConfigError> {
        let (channel, input) = (self.channel(esp_hal::gpio::NoPin), Some(pin.into()));
        PulseReceiver::new(PulseChannel { channel, input, _awake: WakeLock::new() }, config, buffer)
    }
}

/// The chip's side of a [`PulseSender`] or a [`PulseReceiver`]. It holds off light sleep.
pub struct PulseChannel<'d> {
    channel: RmtChannel<'d>,
    input: Option<InputSignal<'d>>,
    _awake: WakeLock,
}

rmt_port!(PulseChannel.channel);

impl PulsePort for PulseChannel<'_> {
    fn new_jobs(&self) -> &'static mut Jobs {
        static JOBS: ConstStaticCell<Jobs> = ConstStaticCell::new(Jobs::new(handler::serve_jobs));
        // The chip has one engine, which keeps them.
        JOBS.take()
    }

    fn connect_input(&mut self, channel: u8) {
        if let Some(pin) = &self.input {
            pin.set_input_enable(true);
            RMT_INPUTS[usize::from(channel - FIRST_RMT_RECEIVER)].connect_to(pin);
        }
    }

    fn disconnect_input(&mut self, channel: u8) {
        RMT_INPUTS[usize::from(channel - FIRST_RMT_RECEIVER)].connect_to(&esp_hal::gpio::NoPin);
    }
}
