//! Gathers each column's bytes from the long strip's pixels.

use core::{array, ops::Range};

use super::{frame::Plan, transpose::Pattern};
use crate::config::Lanes;

/// One frame's pixels, and how they go on the bus.
pub(super) struct Encoder<'a> {
    plan: &'a Plan,
    lanes: Lanes,
    pixels: &'a [u8],
}

impl<'a> Encoder<'a> {
    /// Fewer pixels than the lanes hold leave the last lanes short. Each lane has its own header or
    /// trailer in place of the frame's.
    pub fn new(plan: &'a Plan, lanes: &Lanes, frame: &'a [u8]) -> Self {
        let pixels = &frame[lanes.strip().pixels_in(frame.len())];
        Self { plan, lanes: lanes.cut_to(pixels.len() / lanes.strip().pixel_bytes()), pixels }
    }

    /// Black on every lane.
    pub fn black(plan: &'a Plan, lanes: &Lanes) -> Self {
        Self { plan, lanes: *lanes, pixels: &[] }
    }

    pub fn columns(&self) -> usize {
        self.lanes.wire_bytes(self.lanes.longest())
    }

    /// Fills `out` with the columns from `first` on. Unless the lanes are mixed, both ends must lie
    /// between two pixels.
    pub fn encode(&self, first: usize, mut out: &mut [u32]) {
        let lengths: [usize; Lanes::MOST] = array::from_fn(|lane| self.lanes.wire_bytes(lane));
        let (width, mut column) = (self.plan.width, first);
        let last = first + out.len() / width;
        // The same lanes are sending until the next one ends.
        let header = self.lanes.strip().model().header_len();
        while let Some(end) = lengths
            .into_iter()
            .chain([header])
            .filter(|&end| end > column)
            .min()
            .filter(|_| column < last)
        {
            let sending = (0..Lanes::MOST).filter(|&lane| lengths[lane] > column);
            let sending = sending.fold(0, |mask, lane| mask | 1 << lane);
            let pattern =
                Pattern::new(width, self.plan.slot_order, self.plan.encoding.highs, sending);
            let (span, words);
            span = Span { encoder: self, sending, columns: column..end.min(last) };
            (words, out) = out.split_at_mut(span.columns.len() * width);
            match (width, pattern.has_long_ones()) {
                (4, _) => span.fill(words, move |bytes, out| pattern.four(bytes, out)),
                (8, _) => span.fill(words, move |bytes, out| pattern.eight(bytes, out)),
                (_, false) => {
                    span.fill(words, move |bytes, out| pattern.sixteen::<false>(bytes, out))
                }
                (_, true) => {
                    span.fill(words, move |bytes, out| pattern.sixteen::<true>(bytes, out))
                }
            }
            column = span.columns.end;
        }
    }

    /// Whether the bytes from this column on are all to be had from the pixels, a pixel apart.
    fn is_regular(&self, column: usize) -> bool {
        let model = self.lanes.strip().model();
        let is_special =
            column < model.header_len() || model.trailer_len() > 0 || model.reserves_255();
        !(is_special || self.pixels.is_empty() || self.lanes.is_mixed())
    }

    /// Any byte of a lane that is sending.
    #[inline(never)]
    fn byte(&self, lane: usize, column: usize) -> u8 {
        let model = self.lanes.strip().model();
        let pixels = self.lanes.strip().pixels_in(self.lanes.wire_bytes(lane));
        if !pixels.contains(&column) {
            return self.lanes.settings(lane)[column.checked_sub(pixels.end).unwrap_or(column)];
        }
        let byte = self.source(lane, column).and_then(|at| self.pixels.get(at)).map_or(0, |&it| it);
        let is_first = || column.is_multiple_of(self.lanes.pixel_bytes(lane));
        if model.reserves_255() && is_first() { byte.min(254) } else { byte }
    }

    /// Where the pixels have the lane's byte in this column. A lane may have a channel that they lack.
    #[inline(never)]
    fn source(&self, lane: usize, column: usize) -> Option<usize> {
        let (strip, size) = (self.lanes.strip(), self.lanes.pixel_bytes(lane));
        let column = column - strip.model().header_len();
        let (led, byte, depth) = (column / size, column % size, strip.depth().bytes());
        let channel = self.lanes.order(lane).position_in(byte / depth, strip.order())?;
        Some(
            (self.lanes.range(lane).start + led) * strip.pixel_bytes()
                + channel * depth
                + byte % depth,
        )
    }
}

/// Columns in which the same lanes are sending.
struct Span<'a> {
    encoder: &'a Encoder<'a>,
    sending: u16,
    columns: Range<usize>,
}

impl Span<'_> {
    /// The byte of a lane that is not sending is any.
    #[inline(never)]
    fn fill<const WIDTH: usize>(
        &self,
        out: &mut [u32],
        write: impl Fn([u8; WIDTH], &mut [u32; WIDTH]),
    ) {
        let (Encoder { lanes, pixels, .. }, out) = (self.encoder, out.as_chunks_mut::<WIDTH>().0);
        if !self.encoder.is_regular(self.columns.start) {
            for (column, out) in self.columns.clone().zip(out) {
                let is_sending = |lane: usize| self.sending >> lane & 1 != 0;
                let byte =
                    |lane| if is_sending(lane) { self.encoder.byte(lane, column) } else { 0 };
                write(array::from_fn(byte), out);
            }
            return;
        }
        // A lane's bytes of one channel are a pixel apart, so this goes channel by channel.
        let (size, header) = (lanes.strip().pixel_bytes(), lanes.strip().model().header_len());
        let reach = out.len().saturating_sub(size);
        for byte in 0..size.min(out.len()) {
            let column = self.columns.start + byte;
            let mut starts = [&pixels[..=reach]; WIDTH];
            for lane in (0..WIDTH).filter(|lane| self.sending >> lane & 1 != 0) {
                let at = if lanes.order(lane) == lanes.strip().order() {
                    Some(lanes.range(lane).start * size + column - header)
                } else {
                    self.encoder.source(lane, column)
                };
                starts[lane] = &pixels[at.unwrap_or(0)..][..=reach];
            }
            let (out, mut offset) = (&mut out[byte..][..=reach], 0);
            while offset <= reach {
                // SAFETY: each of `starts` was cut to end at `reach`. Checks here would cost a sixth more.
                let bytes = array::from_fn(|lane| unsafe { *starts[lane].get_unchecked(offset) });
                write(bytes, &mut out[offset]);
                offset += size;
            }
        }
    }
}
