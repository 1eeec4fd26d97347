//! The results, kept where the deadline's handler can print them too.

use core::{
    cell::RefCell,
    fmt::{self, Write},
};

use critical_section::Mutex;
use esp_println::println;
use steadyled_firmware::BOARD;

/// What a row says. A longer text is cut short.
pub type Text = heapless::String<256>;

/// Formats a [`Text`].
macro_rules! text {
    ($($argument:tt)*) => { $crate::table::format(format_args!($($argument)*)) };
}
pub(crate) use text;

pub fn format(arguments: fmt::Arguments<'_>) -> Text {
    let mut text = Text::new();
    let _ = text.write_fmt(arguments);
    text
}

/// An error's message, for `map_err`.
pub fn describe(error: impl fmt::Display) -> Text {
    text!("{error}")
}

/// The checks, in the order in which they run.
#[derive(Clone, Copy)]
pub enum Row {
    EndMarker,
    TickRate,
    Prefetch,
    Pointer,
    Threshold,
    Restart,
    Rmt,
    LongStrip,
    Stop,
    Resend,
    LongBurst,
    Spi,
    SpiIdle,
    RmtDma,
    Lanes,
    LanesOverlap,
}

const NAMES: [&str; Row::LanesOverlap as usize + 1] = [
    "end marker",
    "tick rate",
    "prefetch",
    "read pointer",
    "threshold",
    "after a stop",
    "RMT output",
    "long strip",
    "stall: stop",
    "stall: resend",
    "long burst",
    "SPI output",
    "SPI idle",
    "RMT DMA output",
    "lanes output",
    "lanes overlap",
];

#[derive(Clone)]
pub enum Outcome {
    Pass(Text),
    Fail(Text),
    Skip(&'static str),
}

impl Outcome {
    pub fn of(passed: bool, text: Text) -> Self {
        if passed { Self::Pass(text) } else { Self::Fail(text) }
    }
}

static ROWS: Mutex<RefCell<[Option<Outcome>; NAMES.len()]>> =
    Mutex::new(RefCell::new([const { None }; _]));

/// Fills in a row. A check that could not be finished has failed.
pub fn record(row: Row, outcome: Result<Outcome, Text>) {
    let outcome = outcome.unwrap_or_else(Outcome::Fail);
    critical_section::with(|section| ROWS.borrow_ref_mut(section)[row as usize] = Some(outcome));
}

/// Fails the first empty row, which is the one under way. Returns whether there is one.
pub fn fail_current(why: Text) -> bool {
    critical_section::with(|section| {
        let mut rows = ROWS.borrow_ref_mut(section);
        let current = rows.iter_mut().find(|row| row.is_none());
        current.map(|row| *row = Some(Outcome::Fail(why))).is_some()
    })
}

pub fn print() {
    let (version, chip) = (env!("CARGO_PKG_VERSION"), BOARD.chip());
    let revision = esp_hal::efuse::chip_revision();
    let (major, minor) = (revision.major, revision.minor);
    println!("steadyled {version} selftest: {chip} revision {major}.{minor}, board {BOARD}");
    let mut failed = 0;
    for (index, name) in NAMES.iter().enumerate() {
        match critical_section::with(|section| ROWS.borrow_ref(section)[index].clone()) {
            Some(Outcome::Pass(text)) => println!("pass  {name:14}  {text}"),
            Some(Outcome::Fail(text)) => {
                failed += 1;
                println!("FAIL  {name:14}  {text}");
            }
            Some(Outcome::Skip(why)) => println!("skip  {name:14}  {why}"),
            None => println!("skip  {name:14}  not reached"),
        }
    }
    if failed == 0 {
        println!("selftest: PASS");
    } else {
        println!("selftest: FAIL in {failed} of {} rows; see docs/architecture.md", NAMES.len());
    }
}
