//! The pin on which the chip hears itself.

use esp_hal::gpio::{
    AnyPin,
    interconnect::{InputSignal, OutputSignal},
};
use steadyled_firmware::BOARD;

use crate::LED_PIN;

/// One that nothing else uses.
pub const PIN: u8 = {
    let [usual, other] = BOARD.chip().facts().pins.spare;
    if usual == LED_PIN { other } else { usual }
};

/// Both directions of the pin, reset. Drop them before the next call.
pub fn ends() -> (InputSignal<'static>, OutputSignal<'static>) {
    // SAFETY: nothing else uses this pin, and the checks run one after another.
    let (input, output) = unsafe { AnyPin::steal(PIN).split() };
    (input.with_gpio_matrix_forced(true), output)
}
