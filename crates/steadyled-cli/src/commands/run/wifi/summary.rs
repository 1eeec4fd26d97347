//! The report's part on the device: its restarts, its memory and its radio.

use serde_json::{Value, json};
use steadyled_sim::emulator::{Usage, WifiBoard};
use steadyled_wave::Span;

use super::{bridge::Pings, journal::Journal, restarts::Restarts};
use crate::{render::json::us, shared::report::DeviceSummary};

pub fn summarize(
    board: &mut WifiBoard,
    restarts: &Restarts,
    journal: &Journal,
    pings: Option<Pings>,
    seed: u32,
) -> DeviceSummary {
    let (stack, heap, radio) = (board.peak_stack(), board.peak_heap(), board.air().counts());
    let mut lines = restarts.lines();
    for (name, peak) in [("Stack", &stack), ("Heap", &heap)] {
        lines.extend(peak.as_ref().map(|Usage { used, size, .. }| {
            format!("{name}: at most {used} of {size} bytes, without the Wi-Fi blob's share")
        }));
    }
    lines.push(format!(
        "Frames: {} sent, {} received, {} lost, {} without a buffer, {} without tx-done (seed {seed})",
        radio.sent, radio.received, radio.lost, radio.no_buffer, radio.skipped_tx_done
    ));
    lines.extend(pings.map(|Pings { answered, unanswered, slowest }| {
        let slowest = slowest.map(|time| format!(", the slowest in {}", Span(time)));
        let sent = answered + unanswered;
        format!("Pings: {answered} of {sent} answered{}", slowest.unwrap_or_default())
    }));

    let peak = |usage: Usage| json!({ "peak_bytes": usage.used, "size_bytes": usage.size });
    let events = journal.events.iter();
    let events = events.map(|it| json!({ "at_us": us(it.at), "kind": it.kind, "text": it.text }));
    let json = json!({
        "restart_count": restarts.count(),
        "restarts": restarts.json(),
        "stack": stack.map(peak),
        "heap": heap.map(peak),
        "radio": {
            "sent": radio.sent,
            "received": radio.received,
            "lost": radio.lost,
            "no_buffer": radio.no_buffer,
            "skipped_tx_done": radio.skipped_tx_done,
            "joins": radio.joins,
            "failed_joins": radio.failed_joins,
            "scans": radio.scans,
            "country": board.air().country(),
        },
        "pings": pings.map(|pings| json!({
            "answered": pings.answered,
            "unanswered": pings.unanswered,
            "slowest_us": pings.slowest.map(us),
        })),
        "events": Value::from_iter(events),
        "seed": seed,
    });
    DeviceSummary { lines, json }
}
