//! A log that is printed between frames. Printing masks interrupts, for 6 ms a line on a UART, and
//! that would cut an RMT frame.

use core::{cell::RefCell, fmt::Write};

use critical_section::Mutex;
use embassy_sync::{blocking_mutex::raw::CriticalSectionRawMutex, signal::Signal};
use heapless::{Deque, String, Vec};
use steadyled_esp::flash_gate;

const LONGEST_LINE: usize = 200;
/// Interrupts are masked while so many bytes are moved, which must take less than a refill's margin.
const STEP: usize = 32;

struct Queue {
    bytes: Deque<u8, 1024>,
    lost_lines: u32,
}

static QUEUE: Mutex<RefCell<Queue>> =
    Mutex::new(RefCell::new(Queue { bytes: Deque::new(), lost_lines: 0 }));
static QUEUED: Signal<CriticalSectionRawMutex, ()> = Signal::new();

fn with_queue<R>(use_it: impl FnOnce(&mut Queue) -> R) -> R {
    critical_section::with(|section| use_it(&mut QUEUE.borrow_ref_mut(section)))
}

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let mut line = Line(String::new());
        // A line that is cut short is better than none.
        let _ = write!(line, "{}: {}", record.level(), record.args());
        let fits = with_queue(|queue| {
            let fits = queue.bytes.capacity() - queue.bytes.len() > line.0.len();
            queue.lost_lines += u32::from(!fits);
            fits
        });
        if fits {
            for piece in line.0.as_bytes().chunks(STEP).chain([&b"\n"[..]]) {
                with_queue(|queue| piece.iter().for_each(|&byte| _ = queue.bytes.push_back(byte)));
            }
        }
        QUEUED.signal(());
    }

    fn flush(&self) {
        flush();
    }
}

/// Takes as much as fits, where a `String` would take nothing of a long piece.
struct Line(String<LONGEST_LINE>);

impl Write for Line {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        text.chars().try_for_each(|character| self.0.write_char(character))
    }
}

pub fn start() {
    // SAFETY: no other thread runs yet. The C3 lacks the atomics that the safe calls need.
    unsafe {
        let _ = log::set_logger_racy(&Logger);
        log::set_max_level_racy(log::LevelFilter::Info);
    }
}

#[embassy_executor::task]
pub async fn print_between_frames() -> ! {
    loop {
        QUEUED.wait().await;
        while flash_gate().run(print_line).await {}
    }
}

/// Prints all that waits, at once.
pub fn flush() {
    while print_line() {}
}

/// Returns whether more may wait.
fn print_line() -> bool {
    let mut line = Vec::<u8, { LONGEST_LINE + 1 }>::new();
    while line.last() != Some(&b'\n') && !line.is_full() {
        let Some(byte) = with_queue(|queue| queue.bytes.pop_front()) else { break };
        let _ = line.push(byte);
    }
    if !line.is_empty() {
        esp_println::Printer::write_bytes(&line);
    } else if let lost @ 1.. = with_queue(|queue| core::mem::take(&mut queue.lost_lines)) {
        esp_println::println!("WARN: {lost} lines came faster than they could be printed");
    }
    !line.is_empty()
}
