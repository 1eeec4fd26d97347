//! A strip's data pin, which is driven from its strip's set-up on.
//!
//! Set-up writes the idle level, then the output enable, then the route through the GPIO matrix, as
//! esp-hal's `with_pin` does for an RMT channel.

use esp_hal::{
    gpio::{
        self, OutputConfig,
        interconnect::{OutputSignal, PeripheralOutput},
    },
    peripherals::GPIO,
};

pub struct DataPin<'d> {
    /// Empty only within `drive`, because esp-hal sets the inverter by value.
    pin: Option<OutputSignal<'d>>,
    connected: bool,
}

impl<'d> DataPin<'d> {
    /// The pin is not driven until `connect`.
    pub fn new(pin: impl PeripheralOutput<'d>) -> Self {
        // Leaving the ESP32's direct route would put the flash clock on the pin for a moment.
        Self { pin: Some(pin.into().with_gpio_matrix_forced(true)), connected: false }
    }

    /// Routes a signal that idles low to the pin.
    pub fn connect(&mut self, signal: gpio::OutputSignal, inverted: bool) {
        if let Some(pin) = self.drive(inverted) {
            signal.connect_to(pin);
        }
    }

    /// As `connect`, for a signal whose peripheral may let go of the pin between transfers.
    pub fn connect_always_driven(&mut self, signal: gpio::OutputSignal, inverted: bool) {
        let Some(number) = self.drive(inverted).and_then(OutputSignal::gpio_number) else { return };
        // SAFETY: the number is that of a signal. esp-hal has no call that sets the last bit.
        GPIO::regs().func_out_sel_cfg(number.into()).write(|w| unsafe {
            w.out_sel().bits(signal as _).inv_sel().bit(inverted).oen_sel().set_bit()
        });
    }

    fn drive(&mut self, inverted: bool) -> Option<&OutputSignal<'d>> {
        let pin = self.pin.take()?.with_output_inverter(inverted);
        // The pin is at its idle level before it is driven. Once connected it is driven already,
        // and this level would pass the inverter.
        if !self.connected {
            pin.set_output_high(inverted);
            pin.apply_output_config(&OutputConfig::default());
            pin.set_output_enable(true);
        }
        self.connected = true;
        Some(self.pin.insert(pin))
    }

    /// Hands the pin back to its GPIO register, at the idle level.
    pub fn disconnect(&mut self) {
        if let Some(pin) = self.pin.as_ref().filter(|_| self.connected) {
            let idle_high = pin.is_output_inverted();
            pin.set_output_high(idle_high);
            // One write changes both the source and the inverter, so no pulse gets out.
            if let Some(pin) = self.pin.take() {
                gpio::OutputSignal::GPIO.connect_to(&pin.with_output_inverter(false));
            }
        }
    }
}
