//! The value change dump of IEEE 1364.
//!
//! The `vcd` crate is not used: it puts no bound on a word's length or on the depth of scopes.

mod header;
mod signals;
mod words;

use std::collections::HashMap;

use self::header::Header;
use self::signals::Signals;
use self::words::Words;
use super::error::quoted;
use super::grid::Grid;
use super::lines::Lines;
use super::number::Rate;
use super::text::Text;
use super::{ReadError, ReadOptions, limits};
use crate::{NANOSECOND, Picos, SECOND, Waveform};

const FEMTOS_PER_PICO: u64 = 1000;
/// Only simulators write a timescale finer than this without stating a sample rate.
const FINEST_SAMPLED_TIMESCALE: Picos = 100;

/// For each variable's code, the bits to read and the lines that they feed.
type Wiring<'a> = HashMap<&'a str, Vec<(usize, usize)>>;

pub(super) fn is_vcd(mut text: Text) -> Result<bool, ReadError> {
    while text.advance()? {
        let line = text.line().trim();
        if !line.is_empty() && !line.starts_with("META ") {
            return Ok(line.starts_with('$'));
        }
    }
    Ok(false)
}

pub(super) fn read(text: Text, options: &ReadOptions) -> Result<Vec<Waveform>, ReadError> {
    let mut words = Words::new(text);
    let header = Header::parse(&mut words)?;
    let Signals { names, bits, remark } = signals::select(&header.variables, options)?;
    let mut wiring: Wiring = header.codes.iter().map(|code| (code.as_str(), Vec::new())).collect();
    for (line, (code, bit)) in bits.into_iter().enumerate() {
        wiring.entry(code).or_default().push((bit, line));
    }

    let mut lines = Lines::new(&names, &Vec::from_iter(0..names.len()));
    let rate = options.rate.or(header.rate);
    let timescale = header.timescale.or(rate.map(|rate| SECOND * FEMTOS_PER_PICO / rate.0));
    let guess = "The file has no $timescale, so its times are read as nanoseconds; --rate sets another step.";
    for remark in remark.into_iter().chain(timescale.is_none().then(|| guess.into())) {
        (0..names.len()).for_each(|line| lines.remark(line, remark.clone()));
    }
    let timescale = timescale.unwrap_or(NANOSECOND * FEMTOS_PER_PICO);
    let mut clock = Clock { timescale, first: None, tick: 0, now: 0 };
    let mut grid = Grid::new();
    let mut value = String::new();
    while words.advance()? {
        let word = words.word();
        let code = match word.as_bytes()[0] {
            b'#' => {
                clock.set(&words)?;
                grid.add(clock.now);
                continue;
            }
            b'$' => {
                // The `$dump` commands only bracket ordinary changes.
                if word != "$end" && !word.starts_with("$dump") {
                    words.skip_command()?;
                }
                continue;
            }
            level if is_level(level) => {
                word[..1].clone_into(&mut value);
                &word[1..]
            }
            b'b' | b'B' | b'r' | b'R' | b's' | b'S' => {
                word.strip_prefix(['b', 'B']).unwrap_or(word).clone_into(&mut value);
                words.advance()?;
                words.word()
            }
            _ => return Err(words.error(format!("{} is not a time or a value", quoted(word)))),
        };
        let Some(bits) = wiring.get(code) else {
            return Err(words.error(match code {
                "" => {
                    format!("the value {} has no variable; is the file cut short?", quoted(&value))
                }
                _ => format!("no $var has the code {}", quoted(code)),
            }));
        };
        if !bits.is_empty() && (value.is_empty() || !value.bytes().all(is_level)) {
            return Err(words.error(format!("{} is not the value of a wire", quoted(&value))));
        }
        clock.first.get_or_insert(0);
        for &(bit, line) in bits {
            let high = matches!(value.bytes().nth_back(bit), Some(b'1' | b'h' | b'H'));
            lines.set(line, clock.now, high)?;
        }
    }
    if clock.first.is_none() {
        return Err(words.error("the file ends before its first value"));
    }
    Ok(lines.finish(clock.now, sample_period(rate, timescale, header.ours, &grid)))
}

/// Verilog's four levels and VHDL's nine.
fn is_level(level: u8) -> bool {
    b"01xzuwlh-".contains(&level.to_ascii_lowercase())
}

fn sample_period(rate: Option<Rate>, timescale: u64, ours: bool, grid: &Grid) -> Picos {
    let timescale = timescale / FEMTOS_PER_PICO;
    match rate {
        Some(rate) => rate.period(),
        None if ours || timescale < FINEST_SAMPLED_TIMESCALE => 0,
        None => grid.period().max(timescale),
    }
}

/// Counts time from the first timestamp.
struct Clock {
    timescale: u64,
    /// This and `tick` are in thousandths of the timescale, since Migen writes fractions.
    first: Option<u128>,
    tick: u128,
    now: Picos,
}

impl Clock {
    fn set(&mut self, words: &Words) -> Result<(), ReadError> {
        let word = words.word();
        let Some(tick) = thousandths(&word[1..]) else {
            return Err(words.error(format!("{} is not a time", quoted(word))));
        };
        if tick < self.tick {
            return Err(words.error(format!(
                "the time goes back from #{} to #{}",
                self.tick / 1000,
                tick / 1000
            )));
        }
        self.tick = tick;
        let femtos =
            (tick - *self.first.get_or_insert(tick)).saturating_mul(self.timescale.into()) / 1000;
        self.now = limits::time(femtos / u128::from(FEMTOS_PER_PICO))?;
        Ok(())
    }
}

fn thousandths(number: &str) -> Option<u128> {
    let (whole, fraction) = match number.split_once('.') {
        Some((whole, fraction)) => (whole, format!("{fraction:0<3.3}").parse::<u16>().ok()?),
        None => (number, 0),
    };
    Some(1000 * u128::from(whole.parse::<u64>().ok()?) + u128::from(fraction))
}
