//! Many strips at once, on the chip's parallel bus.
//!
//! Each kind of bus is a file with the same items, and the chip's row in the table chooses one.

#[cfg_attr(lane_bus = "parl_io", path = "parl_io.rs")]
#[cfg_attr(lane_bus = "lcd_cam", path = "lcd_cam.rs")]
#[cfg_attr(lane_bus = "i2s", path = "i2s.rs")]
#[cfg_attr(lane_bus = "quad_spi", path = "quad_spi.rs")]
#[cfg_attr(lane_bus = "none", path = "no_bus.rs")]
mod bus;
mod reader;

use core::{array, ptr};

use esp_hal::{
    dma::DmaChannelExt,
    gpio::AnyPin,
    interrupt::{InterruptHandler, Priority},
};
use steadyled::{
    Chip, ConfigError, FlashGate, Lanes, LanesOutput, Strip,
    port::{LanePort, Transfer, TransferPort},
};

use self::{bus::Bus, reader::Reader};
use crate::{
    chip::{CHIP, LaneBus},
    dma::{self, Chain},
    flash_gate,
    pin::DataPin,
};

/// Lanes as one long strip, with peripherals that live for `'d` and pixels that live for `'b`.
pub type LanesStrip<'d, 'b> = Strip<'b, LanesOutput<LanesChannel<'d>>>;

/// A DMA channel that can feed the [`LaneBus`], such as `DMA_CH0`.
pub trait LaneDma<'d>: bus::Dma<'d> + DmaChannelExt {}

impl<'d, D: bus::Dma<'d> + DmaChannelExt> LaneDma<'d> for D {}

/// Black `lanes`, one on each of `pins`, with their pixels in `buffer` and their encoded frame in
/// `frame`. It holds the lines low for a reset, and binds the interrupts of `bus` and `dma` on this
/// core.
///
/// [`lanes_bus!`](crate::lanes_bus) takes the bus and a DMA channel on any chip. This program gives
/// each of three strips a colour:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{clock::CpuClock, delay::Delay};
/// use steadyled_esp::{
///     CHIP, ColorOrder, Lanes, Rgb, StripConfig, frame_buffer, lanes_bus, lanes_strip, static_buffer,
/// };
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const LANES: Lanes = Lanes::new(&[
///     StripConfig::new(300),
///     StripConfig::new(300),
///     StripConfig::new(50).with_order(ColorOrder::RGB),
/// ]);
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let (bus, dma) = lanes_bus!(p);
///     let pins = [p.GPIO2.into(), p.GPIO4.into(), p.GPIO5.into()];
///     let pixels = static_buffer!(LANES.buffer_len());
///     let frame = frame_buffer!(LANES.frame_words(CHIP));
///     // Double-buffered, `refresh` returns while the frame is still being sent.
///     let mut strip = lanes_strip(bus, dma, pins, LANES, pixels, frame).unwrap().double_buffered();
///     let mut colors = [Rgb::new(16, 0, 0), Rgb::new(0, 16, 0), Rgb::new(0, 0, 16)];
///     loop {
///         for (lane, color) in colors.into_iter().enumerate() {
///             strip.view(LANES.lane(lane)).unwrap().fill(color).unwrap();
///         }
///         strip.refresh().unwrap();
///         colors.rotate_left(1);
///         Delay::new().delay_millis(500);
///     }
/// }
/// ```
///
/// # Errors
///
/// If the chip has no bus or too few lines, the pins are not as many as the lanes, the lanes differ
/// in timing, no clock meets the model's window, the longest lane is too long for one transfer, a
/// buffer is too short, or `frame` is not in internal RAM. No pin is driven then.
// Inlined, its temporaries would take stack for as long as the caller runs.
#[inline(never)]
pub fn lanes_strip<'d, 'b, D: LaneDma<'d>>(
    bus: LaneBus<'d>,
    dma: D,
    pins: impl IntoIterator<Item = AnyPin<'d>>,
    lanes: Lanes,
    buffer: &'b mut [u8],
    frame: &'static mut [u32],
) -> Result<LanesStrip<'d, 'b>, ConfigError> {
    // A strip that was forgotten may still be sending.
    bus::completion().wait_until(|transfer| !transfer.is_running(), || serve());
    const { assert!(size_of::<D>() == 0) };
    // SAFETY: a channel is a token with no data and no `Drop`. The bus's driver hides the one that it
    // takes, and leaves alone the interrupt for which this one is used.
    let same_dma = unsafe { ptr::read(&dma) };
    // The lowest priority will do: a frame needs no CPU.
    let handler = InterruptHandler::new(serve, Priority::min());
    let bus = Bus::new(bus, dma, handler)?;
    let reader = Reader::new(same_dma, handler);

    let mut given = pins.into_iter().fuse();
    let pins = array::from_fn(|_| given.next().map(DataPin::new));
    let count = pins.iter().flatten().count() + given.count();
    let port = LanesChannel { reader, bus, pins };
    Strip::new(LanesOutput::new(port, lanes, count, frame)?, lanes.strip(), buffer)
}

extern "C" fn serve() {
    reader::serve(bus::completion());
    bus::completion().serve();
}

/// The chip's side of a [`LanesOutput`]: the bus, its DMA channel and the pins.
pub struct LanesChannel<'d> {
    /// It is dropped before the bus, which keeps DMA's clock on.
    reader: Reader,
    bus: Bus<'d>,
    pins: [Option<DataPin<'d>>; bus::LINES],
}

impl TransferPort for LanesChannel<'_> {
    fn gate(&self) -> &FlashGate {
        flash_gate()
    }

    fn reaches(&self, words: &[u32]) -> bool {
        dma::reaches(words)
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        bus::completion().lock(f)
    }

    fn wait_until(&self, done: impl FnMut(&Transfer) -> bool) {
        bus::completion().wait_until(done, || serve());
    }
}

impl LanePort for LanesChannel<'_> {
    fn chip(&self) -> Chip {
        CHIP
    }

    fn connect(&mut self, width: u8, divider: u16, inverted: bool) {
        let signals = self.bus.configure(width, divider);
        for (pin, &signal) in self.pins.iter_mut().flatten().zip(signals) {
            pin.connect_always_driven(signal, inverted);
        }
    }

    fn disconnect(&mut self) {
        self.pins.iter_mut().flatten().for_each(DataPin::disconnect);
    }

    unsafe fn start(&mut self, [data, reset]: [&[u32]; 2], descriptors: &mut [[u32; 3]]) -> bool {
        // SAFETY: a descriptor is three words, and any bits are a valid one.
        let (_, descriptors, _) = unsafe { descriptors.align_to_mut() };
        self.reader.stop_following();
        let (of_data, of_reset) = descriptors.split_at_mut(dma::descriptors_for(data));
        let first = dma::chain_before(data, of_data, dma::chain(reset, of_reset));
        // SAFETY: the caller keeps the descriptors valid. They lie in the frame buffer, which is
        // never freed.
        unsafe { self.reader.follow(first, dma::descriptors_for(data), bus::completion()) };
        self.bus.start(Chain::handed_back(first), size_of_val(data) + size_of_val(reset))
    }
}
