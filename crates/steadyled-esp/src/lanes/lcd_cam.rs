//! LCD_CAM in its i8080 mode. It sends until DMA's chain ends, and the lines keep the last word.
//!
//! A transfer is esp-hal's i8080 `send`, with no command. The clock is 160 MHz, divided by a whole
//! number and by 2. That division and two dummy slots avoid the erratum on LCD dividers.

pub use esp_hal::lcd_cam::LcdDmaTxChannel as Dma;
use esp_hal::{
    Blocking,
    clock::ll::{ClockTree, LcdCamInstance, LcdCamLcdClockConfig, LcdCamLcdClockSclk},
    gpio::OutputSignal,
    interrupt::InterruptHandler,
    lcd_cam::{
        LcdCam,
        lcd::i8080::{Command, Config, I8080, I8080Transfer},
    },
    peripherals::LCD_CAM,
};
use steadyled::ConfigError;

use crate::{
    chip::{LANE_BUS, LANE_SIGNALS},
    completion::Completion,
    dma::Chain,
    hal_driver::{HalDriver, HalTransfer},
    idle_clock::IdleClock,
};

pub const LINES: usize = LANE_SIGNALS.len();
/// An erratum garbles data that begins within two cycles of the LCD's clock from the start.
const DUMMY_SLOTS: u8 = 2;

static CLOCK: IdleClock = IdleClock::new();

pub fn completion() -> &'static Completion {
    static COMPLETION: Completion = Completion::new(|| {
        let done = LCD_CAM::regs().lc_dma_int_st().read().lcd_trans_done_int_st().bit_is_set();
        if done {
            listen(false);
        }
        done
    });
    &COMPLETION
}

fn listen(on: bool) {
    LCD_CAM::regs().lc_dma_int_ena().write(|w| w.lcd_trans_done_int_ena().bit(on));
}

pub struct Bus<'d> {
    driver: HalDriver<I8080Transfer<'d, Chain, Blocking>>,
    width: u8,
}

impl<'d> HalTransfer for I8080Transfer<'d, Chain, Blocking> {
    type Idle = I8080<'d, Blocking>;

    fn into_idle(self) -> Self::Idle {
        self.wait().1
    }
}

impl<'d> Bus<'d> {
    pub fn new(
        bus: LCD_CAM<'d>,
        dma: impl Dma<'d>,
        handler: InterruptHandler,
    ) -> Result<Self, ConfigError> {
        let mut bus = LcdCam::new(bus);
        listen(false);
        bus.set_interrupt_handler(handler);
        let sender = I8080::new(bus.lcd, dma, Config::default());
        let sender = sender.map_err(|_| ConfigError::source_clock(LANE_BUS.source_hz))?;
        if LANE_BUS.clock_keeps_awake {
            CLOCK.let_sleep();
        }
        Ok(Self { driver: HalDriver::Idle(sender), width: 8 })
    }

    /// Returns the signal of each line.
    pub fn configure(&mut self, width: u8, divider: u16) -> &'static [OutputSignal] {
        self.width = width;
        // Given a rate, esp-hal may take a fraction of a slower clock, which jitters. A slot is two
        // cycles of this one.
        let clock = LcdCamLcdClockConfig::new(LcdCamLcdClockSclk::Pll160m, divider.into(), 1, 0);
        ClockTree::with(|clocks| LcdCamInstance::LcdCam.configure_lcd_clock(clocks, clock));
        LANE_SIGNALS
    }

    pub fn start(&mut self, chain: Chain, _bytes: usize) -> bool {
        // The command's type sets the width.
        let started = self.driver.start(|sender| match self.width {
            8 => sender.send(Command::<u8>::None, DUMMY_SLOTS, chain),
            _ => sender.send(Command::<u16>::None, DUMMY_SLOTS, chain),
        });
        listen(started);
        started
    }
}

impl Drop for Bus<'_> {
    fn drop(&mut self) {
        if LANE_BUS.clock_keeps_awake {
            CLOCK.restore();
        }
    }
}
