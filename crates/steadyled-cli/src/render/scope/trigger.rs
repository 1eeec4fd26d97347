//! Which pulses the scope stops on.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use anyhow::{Error, Result, bail};
use steadyled_wave::Picos;

use super::{time::instant, trace::Trace};
use crate::shared::duration;

const FORM: &str = "write first, high or low, or a level and a width, such as high:650ns, \
    high:..200ns, low:5us.. or low:5us..50us";
const ANY_WIDTH: RangeInclusive<Picos> = 0..=Picos::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Trigger {
    /// Any pulse away from the idle level.
    #[default]
    First,
    Width {
        high: bool,
        widths: RangeInclusive<Picos>,
    },
}

impl Trigger {
    /// Whether a whole pulse that suits starts at this edge.
    pub fn fires(&self, trace: &Trace, edge: usize) -> bool {
        let Some(&[start, end]) = trace.line.edges().get(edge..edge + 2) else { return false };
        match self {
            Self::First => trace.high_after(edge) != trace.idles_high,
            Self::Width { high, widths } => {
                trace.high_after(edge) == *high && widths.contains(&(end - start))
            }
        }
    }
}

impl FromStr for Trigger {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (level, widths) = text.trim().split_once(':').unwrap_or((text.trim(), ".."));
        let high = match (level, widths) {
            ("first", "..") => return Ok(Self::First),
            ("high", _) => true,
            ("low", _) => false,
            _ => bail!(FORM),
        };
        let time = |text: &str| duration::parse(text.trim(), ANY_WIDTH);
        let bound = |text: &str, open| if text.is_empty() { Ok(open) } else { time(text) };
        let widths = match widths.split_once("..") {
            Some((least, most)) => bound(least, 0)?..=bound(most, Picos::MAX)?,
            None => {
                time(widths).map(|width| width - width / 10..=width.saturating_add(width / 10))?
            }
        };
        if widths.is_empty() {
            bail!("write the shorter width first");
        }
        Ok(Self::Width { high, widths })
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Width { high, widths } = self else { return f.write_str("pulse") };
        f.write_str(if *high { "high pulse" } else { "low pulse" })?;
        match (*widths.start(), *widths.end()) {
            (0, Picos::MAX) => Ok(()),
            (0, most) => write!(f, " of up to {}", instant(most)),
            (least, Picos::MAX) => write!(f, " of {} or more", instant(least)),
            (least, most) => write!(f, " of {} to {}", instant(least), instant(most)),
        }
    }
}
