//! The running slot, and the two ways in which a broken image restarts.

use core::panic::PanicInfo;

use embassy_executor::{SpawnError, SpawnToken, Spawner};
use embassy_time::Timer;
use esp_hal::{
    delay::Delay,
    peripherals::RTC_TIMER,
    rtc_cntl::{Rtc, RwdtStage},
    time::Duration,
};
use steadyled_esp::{CHIP, port::facts::Wifi};
use steadyled_net::layout::Slot;

use crate::logger;

pub const FACTS: &Wifi = CHIP.facts().wifi.as_ref().expect("Wi-Fi is not supported on this chip");

/// Far longer than the slowest step of any task, which is the erase of a worn sector.
const WATCHDOG_TIME: Duration = Duration::from_secs(15);
/// Longer than any frame that DMA sends by itself.
const LONGEST_FRAME_MS: u32 = 200;

pub fn start_watchdog(timer: RTC_TIMER<'static>) -> Rtc<'static> {
    let mut rtc = Rtc::new(timer);
    rtc.rwdt.set_timeout(RwdtStage::Stage0, WATCHDOG_TIME);
    rtc.rwdt.enable();
    rtc
}

/// All tasks share an executor, so one that hangs stops this too.
#[embassy_executor::task]
pub async fn feed(mut rtc: Rtc<'static>) -> ! {
    loop {
        rtc.rwdt.feed();
        Timer::after_secs(1).await;
    }
}

/// esp-backtrace's would stop, and may print the whole stack with the passwords on it.
#[panic_handler]
fn restart(panic: &PanicInfo<'_>) -> ! {
    critical_section::with(|_| {
        logger::flush();
        esp_println::println!("{panic}");
        // No frame can start, and the one on the wire ends, so that the reset cuts no pixel in two.
        Delay::new().delay_millis(LONGEST_FRAME_MS);
        esp_hal::system::software_reset()
    })
}

pub fn spawn<S>(spawner: Spawner, task: Result<SpawnToken<S>, SpawnError>) {
    spawner.spawn(task.expect("each task's pool has room for it"));
}

/// The slot that the cache reads this program from. The bootloader may have passed over the one
/// that was asked for.
pub fn slot() -> Slot {
    // SAFETY: these are the cache's table of pages, whose first entry the bootloader has set to the
    // image's start. Reading it changes nothing, and nothing else uses its index register.
    let entry = unsafe {
        if let Some(index) = FACTS.page_index {
            (index as *mut u32).write_volatile(0);
        }
        (FACTS.page_table as *const u32).read_volatile()
    };
    // Outside our slots the partition table is another's, and the storage writes nothing.
    Slot::at((entry & 0xff) << 16).unwrap_or(Slot::First)
}
