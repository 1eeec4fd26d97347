//! The stand-in's task. Callbacks take locks and wake other tasks, so they all come from here.
//!
//! It wakes every 1 or 2 ms, and hands over at most two frames each time. Each frame takes a buffer
//! from the firmware's heap, up to the numbers of dynamic buffers in esp-radio's configuration.

use super::air::Interface;
use super::blob::{Context, Os, Outcome, Outgoing, call};

/// As the blob's own task has them.
const STACK: u32 = 6656;
const PRIORITIES_ABOVE: u32 = 2;

/// The sleep between two rounds, in milliseconds.
const BUSY_SLEEP: u32 = 1;
const IDLE_SLEEP: u32 = 2;
/// With the shorter sleep, at most 24 Mbit/s.
const FRAMES_IN_A_ROUND: u32 = 2;

#[derive(Clone, Copy, Default)]
struct Round {
    received: u32,
    sent: bool,
}

/// Has the firmware's OS make the task. `then` is told whether it did.
pub(super) fn create(
    context: &mut Context<'_>,
    then: fn(&mut Context<'_>, bool) -> Outcome,
) -> Outcome {
    context.call_os(Os::HighestPriority, &[], move |context, highest| {
        let handle = context.on_stack(b"\0\0\0\0wifi\0")?;
        let priority = highest.saturating_sub(PRIORITIES_ABOVE);
        let arguments = [context.task_address(), handle + 4, STACK, 0, priority, handle];
        context.call_os(Os::CreateTask, &arguments, move |context, made| then(context, made == 1))
    })
}

/// One round and the sleep after it, for ever.
pub(super) fn run(context: &mut Context<'_>) -> Outcome {
    context.blob.link.catch_up(context.air, context.chip.now);
    context.measure_heap(|context| work(context, Round::default()))
}

fn work(context: &mut Context<'_>, round: Round) -> Outcome {
    let event = context.blob.link.events.pop_front();
    context.blob.is_posting = event.is_some();
    if let Some(event) = event {
        let (number, data) = event.encode();
        let base = context.on_stack(&[b"WIFI_EVENT\0\0", &data[..]].concat())?;
        let arguments = [base, number, base + 12, data.len() as u32, u32::MAX];
        return context.call_os(Os::PostEvent, &arguments, move |context, _| work(context, round));
    }
    if let Some(frame) = context.blob.outgoing.pop_front() {
        return transmit(context, &frame, Round { sent: true, ..round });
    }
    if round.received < FRAMES_IN_A_ROUND
        && let Some((interface, frame)) = context.air.next_for_device()
    {
        return receive(context, interface, frame, Round { received: round.received + 1, ..round });
    }
    let sleep = if round.sent || round.received > 0 { BUSY_SLEEP } else { IDLE_SLEEP };
    context.call_os(Os::Sleep, &[sleep], |context, _| run(context))
}

fn transmit(context: &mut Context<'_>, frame: &Outgoing, round: Round) -> Outcome {
    let &Outgoing { interface, link, buffer, length } = frame;
    let free = move |context: &mut Context<'_>, _| {
        context.call_os(Os::Free, &[buffer], move |context, _| work(context, round))
    };
    let bytes = context.chip.read_bytes(buffer, length)?;
    match context.air.transmit(interface, link, bytes) {
        Some(arrived) if context.blob.tx_done != 0 => {
            let length = context.on_stack(&length.to_le_bytes())?;
            call(context.blob.tx_done, &[interface as u32, buffer, length, arrived.into()], free)
        }
        _ => free(context, 0),
    }
}

fn receive(
    context: &mut Context<'_>,
    interface: Interface,
    frame: Vec<u8>,
    round: Round,
) -> Outcome {
    let (receiver, length) = (context.blob.receivers[interface as usize], frame.len() as u32);
    let deliver = move |context: &mut Context<'_>, buffer| {
        if buffer == 0 {
            context.air.counts.no_buffer += 1;
            return work(context, round);
        }
        context.chip.write_bytes(buffer, &frame)?;
        context.blob.lent.insert(buffer);
        context.air.counts.received += 1;
        call(receiver, &[buffer, length, buffer], move |context, _| work(context, round))
    };
    if receiver == 0 || context.blob.lent.len() >= context.blob.config.rx_buffers {
        return deliver(context, 0);
    }
    context.allocate(length, deliver)
}
