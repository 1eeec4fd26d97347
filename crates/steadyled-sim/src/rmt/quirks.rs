//! What Espressif's manuals leave open about the RMT.

use steadyled::Chip;

use super::chips::layout_of;
use crate::Defect;

/// What the read pointer in a channel's status register shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointerShows {
    /// The word on the wire.
    #[default]
    Send,
    /// The next word to be fetched: one more than the prefetch depth ahead of the wire.
    Fetch,
}

/// When the last word of a threshold's count raises the event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ThresholdAt {
    /// As the word is read from RAM.
    Fetch,
    /// As the word starts on the wire.
    Start,
    /// As the word ends on the wire.
    #[default]
    End,
}

/// One answer to each question that the manuals leave open. A driver must work with all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    pub(super) prefetch: u8,
    pub(super) pointer_shows: PointerShows,
    pub(super) threshold_at: ThresholdAt,
    pub(super) rewind_on_stop: bool,
    pub(super) stray_threshold: bool,
    pub(super) loop_gap: bool,
    pub(super) holds_overflow: bool,
    pub(crate) defect: Option<Defect>,
}

impl Quirks {
    /// The deepest prefetch, in words.
    pub const MAX_PREFETCH: u8 = 2;

    /// Every combination of the answers that are open on all chips.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        const POINTERS: [PointerShows; 2] = [PointerShows::Send, PointerShows::Fetch];
        const THRESHOLDS: [ThresholdAt; 3] =
            [ThresholdAt::End, ThresholdAt::Start, ThresholdAt::Fetch];
        (0..=Self::MAX_PREFETCH)
            .map(|words| Self::default().with_prefetch(words))
            .flat_map(|quirks| POINTERS.map(|shows| quirks.with_pointer_shows(shows)))
            .flat_map(|quirks| THRESHOLDS.map(|at| quirks.with_threshold_at(at)))
            .flat_map(|quirks| [false, true].map(|on| quirks.with_rewind_on_stop(on)))
            .flat_map(|quirks| [false, true].map(|on| quirks.with_stray_threshold(on)))
    }

    /// [`Self::all`], with each answer to the questions that are open on this chip alone.
    pub fn all_for(chip: Chip) -> impl Iterator<Item = Self> + Clone {
        let layout = layout_of(chip);
        let answers = |known: Option<bool>| [false, true].into_iter().take(known.map_or(2, |_| 1));
        let (gaps, holds) = (answers(layout.loop_gap), answers(layout.holds_overflow));
        Self::all()
            .flat_map(move |quirks| gaps.clone().map(move |on| quirks.with_loop_gap(on)))
            .flat_map(move |quirks| holds.clone().map(move |on| quirks.with_held_overflow(on)))
    }

    /// Sets how many words beyond the one on the wire have already been read from RAM.
    /// More than [`Self::MAX_PREFETCH`] counts as that many.
    #[must_use]
    pub fn with_prefetch(self, words: u8) -> Self {
        Self { prefetch: words.min(Self::MAX_PREFETCH), ..self }
    }

    /// Sets what the read pointer shows.
    #[must_use]
    pub fn with_pointer_shows(self, pointer_shows: PointerShows) -> Self {
        Self { pointer_shows, ..self }
    }

    /// Sets when the threshold event fires.
    #[must_use]
    pub fn with_threshold_at(self, threshold_at: ThresholdAt) -> Self {
        Self { threshold_at, ..self }
    }

    /// Sets whether the read pointer returns to the window's start after a stop.
    #[must_use]
    pub fn with_rewind_on_stop(self, rewind_on_stop: bool) -> Self {
        Self { rewind_on_stop, ..self }
    }

    /// Sets whether each stop raises a threshold event too.
    #[must_use]
    pub fn with_stray_threshold(self, stray_threshold: bool) -> Self {
        Self { stray_threshold, ..self }
    }

    /// Sets whether the ESP32-S2 rests for a tick between two rounds of a loop, as the ESP32 does.
    #[must_use]
    pub fn with_loop_gap(self, loop_gap: bool) -> Self {
        Self { loop_gap, ..self }
    }

    /// Sets whether an ESP32-S2 receiver whose memory is full holds its error flag and goes on to
    /// the burst's end, as the ESP32's does.
    #[must_use]
    pub fn with_held_overflow(self, holds_overflow: bool) -> Self {
        Self { holds_overflow, ..self }
    }

    /// Breaks the chip. The emulator passes this on to its SPI too.
    #[doc(hidden)]
    #[must_use]
    pub fn with_defect(self, defect: Defect) -> Self {
        let too_deep = defect == Defect::DeepPrefetch;
        let prefetch = if too_deep { Self::MAX_PREFETCH + 1 } else { self.prefetch };
        Self { prefetch, defect: Some(defect), ..self }
    }

    pub(super) fn has(self, defect: Defect) -> bool {
        self.defect == Some(defect)
    }
}
