//! Strips on the RMT.
//!
//! esp-hal selects the clock's source, leaves it undivided, turns it on and lets the CPU reach the
//! memory, whose power bits keep their reset values. Compare the manual's *Clock*, and ESP-IDF's
//! `rmt_hal_init` and `rmt_ll_set_group_clock_src`.

use core::{cell::RefCell, marker::PhantomData};

use critical_section::Mutex;
use esp_hal::{
    Blocking,
    gpio::interconnect::PeripheralOutput,
    interrupt,
    peripherals::{Interrupt, RMT},
    rtc_cntl::WakeLock,
    system::Cpu,
    time::Rate,
};
use steadyled::{ConfigError, RmtConfig, RmtOutput, Strip, StripConfig};

use crate::{
    chip::{CHIP, RMT_OUTPUTS},
    handler,
    pin::DataPin,
};

pub const SOURCE_HZ: u32 = CHIP.facts().rmt.source_hz;
const CLOCK_KEEPS_AWAKE: bool = CHIP.facts().rmt.clock_keeps_awake;

type HalRmt = esp_hal::rmt::Rmt<'static, Blocking>;

/// esp-hal's driver, which keeps the clock on, and the number of `Rmt` handles that need it.
static CLOCK: Mutex<RefCell<Option<(HalRmt, usize)>>> = Mutex::new(RefCell::new(None));

/// A strip on an RMT channel, with a pin that lives for `'d` and a buffer that lives for `'b`.
pub type RmtStrip<'d, 'b> = Strip<'b, RmtOutput<RmtChannel<'d>>>;

/// The RMT peripheral, from which strips are made.
///
/// It may be dropped before its strips. The clock stops when the last of them has gone.
///
/// This async program shows the next colour at each press of a button:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use embassy_executor::Spawner;
/// use embassy_time::Timer;
/// use esp_backtrace as _;
/// use esp_hal::{
///     clock::CpuClock,
///     gpio::{Input, InputConfig, Pull},
///     timer::timg::TimerGroup,
/// };
/// use esp_println::println;
/// use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const STRIP: StripConfig = StripConfig::new(1);
/// /// A button's contacts bounce for less than this.
/// const BOUNCE_MS: u64 = 20;
///
/// #[esp_rtos::main]
/// async fn main(_spawner: Spawner) -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
///
///     let mut button = Input::new(p.GPIO9, InputConfig::default().with_pull(Pull::Up));
///     let rmt = Rmt::new(p.RMT).unwrap();
///     let pixels = static_buffer!(STRIP.buffer_len());
///     let mut strip = rmt.strip(p.GPIO8, STRIP, RmtConfig::new(), pixels).unwrap();
///     loop {
///         for color in [Rgb::new(32, 0, 0), Rgb::new(0, 32, 0), Rgb::new(0, 0, 32)] {
///             strip.fill(color).unwrap();
///             if let Err(error) = strip.refresh_async().await {
///                 println!("{error}");
///             }
///             Timer::after_millis(BOUNCE_MS).await;
///             button.wait_for_high().await;
///             Timer::after_millis(BOUNCE_MS).await;
///             button.wait_for_low().await;
///         }
///     }
/// }
/// ```
#[derive(Debug)]
pub struct Rmt<'d> {
    peripheral: PhantomData<RMT<'d>>,
}

impl<'d> Rmt<'d> {
    /// Starts the RMT at 80 MHz, or 32 MHz on the ESP32-H2, and binds its interrupt at the top
    /// priority on this core.
    ///
    /// # Errors
    ///
    /// If the chip's clocks are set up so that the RMT cannot have that rate.
    pub fn new(_peripheral: RMT<'d>) -> Result<Self, ConfigError> {
        critical_section::with(|section| {
            let mut clock = CLOCK.borrow_ref_mut(section);
            // A handle that was forgotten has left the clock on.
            if clock.is_none() {
                // SAFETY: the caller gave up the peripheral for `'d`, which every handle borrows.
                let peripheral = unsafe { RMT::steal() };
                let driver = HalRmt::new(peripheral, Rate::from_hz(SOURCE_HZ)).ok();
                let driver = driver.filter(|driver| driver.frequency().as_hz() == SOURCE_HZ);
                *clock = Some((driver.ok_or(ConfigError::source_clock(SOURCE_HZ))?, 0));
                // The running clock holds one wake lock. The gate holds one during frames instead.
                if CLOCK_KEEPS_AWAKE {
                    WakeLock::release();
                }
            }
            Ok(())
        })?;
        handler::bind();
        Ok(Self::handle())
    }

    /// A black strip on `pin`, with its pixels in `buffer`. Nothing is sent yet.
    ///
    /// # Errors
    ///
    /// If the buffer is too short, the ticks cannot meet the model's window, or the channel or its
    /// memory is taken.
    // Inlined, its temporaries would take stack for as long as the caller runs.
    #[inline(never)]
    pub fn strip<'b>(
        &self,
        pin: impl PeripheralOutput<'d>,
        strip: StripConfig,
        rmt: RmtConfig,
        buffer: &'b mut [u8],
    ) -> Result<RmtStrip<'d, 'b>, ConfigError> {
        Strip::new(RmtOutput::new(self.channel(pin), rmt)?, strip, buffer)
    }

    pub(crate) fn channel(&self, pin: impl PeripheralOutput<'d>) -> RmtChannel<'d> {
        RmtChannel { pin: DataPin::new(pin), _rmt: Self::handle() }
    }

    fn handle() -> Self {
        critical_section::with(|section| {
            if let Some((_, handles)) = CLOCK.borrow_ref_mut(section).as_mut() {
                *handles += 1;
            }
        });
        Self { peripheral: PhantomData }
    }
}

impl Drop for Rmt<'_> {
    fn drop(&mut self) {
        critical_section::with(|section| {
            let unused = CLOCK.borrow_ref_mut(section).take_if(|(_, handles)| {
                *handles -= 1;
                *handles == 0
            });
            if unused.is_some() {
                // For the clock to release as it stops.
                if CLOCK_KEEPS_AWAKE {
                    WakeLock::acquire();
                }
                Cpu::all().for_each(|core| interrupt::disable(core, Interrupt::RMT));
            }
        });
    }
}

/// The chip's side of an [`RmtOutput`]: a pin, and a share in the RMT.
pub struct RmtChannel<'d> {
    pin: DataPin<'d>,
    _rmt: Rmt<'d>,
}

impl RmtChannel<'_> {
    pub(crate) fn connect_pin(&mut self, channel: u8, inverted: bool) {
        self.pin.connect(RMT_OUTPUTS[usize::from(channel)], inverted);
    }

    pub(crate) fn disconnect_pin(&mut self) {
        self.pin.disconnect();
    }
}

/// Makes a port of a type that is an [`RmtChannel`], or has one in `$field`.
macro_rules! rmt_port {
    ($port:ident $(. $field:ident)?) => {
        impl steadyled::port::RmtPort for $port<'_> {
            type Bus = $crate::handler::Registers;

            fn source_hz(&self) -> u32 {
                $crate::rmt::SOURCE_HZ
            }

            fn gate(&self) -> &steadyled::FlashGate {
                $crate::flash_gate()
            }

            fn lock<R>(&self, f: impl FnOnce(&mut steadyled::port::Engine, Self::Bus) -> R) -> R {
                $crate::handler::lock(f)
            }

            fn wait_until(&self, done: impl FnMut(&steadyled::port::Engine) -> bool) {
                $crate::handler::wait_until(done);
            }

            fn connect(&mut self, channel: u8, inverted: bool) {
                self$(.$field)?.connect_pin(channel, inverted);
            }

            fn disconnect(&mut self) {
                self$(.$field)?.disconnect_pin();
            }
        }
    };
}
pub(crate) use rmt_port;

rmt_port!(RmtChannel);
