//! Keeps flash access and light sleep out of frames.

use core::{cell::RefCell, fmt, future::poll_fn, task::Poll};

use critical_section::Mutex;
use embassy_sync::waitqueue::MultiWakerRegistration;

/// Makes flash access wait for the gap between frames.
///
/// A flash write masks interrupts for milliseconds, which cuts an RMT frame. Through the gate, flash
/// access and async frames take turns, so neither starves. The gate also holds off automatic light
/// sleep while a frame is on the wire, and only then.
///
/// ```
/// # fn write_sector() {}
/// async fn save(gate: &steadyled::FlashGate) {
///     gate.run(|| write_sector()).await;
/// }
/// ```
///
/// A blocking refresh never waits at the gate, since it could be blocking the task that it waits for.
/// So a double-buffered strip beside flash access must use `refresh_async`, or `flush` now and then.
/// A future that is forgotten while it waits here keeps its place in the queue; one that is dropped
/// does not.
pub struct FlashGate {
    state: Mutex<RefCell<State>>,
    hold_awake: fn(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Frames,
    Flash,
}

struct State {
    /// For each side, how many are inside the gate, and how many wait at it.
    inside: [u32; 2],
    waiting: [u32; 2],
    /// Who goes first when both wait: the side that did not leave last.
    turn: Side,
    /// More waiters than this still work, by being polled in turn.
    wakers: MultiWakerRegistration<4>,
}

impl Side {
    fn other(self) -> Side {
        if self == Side::Frames { Side::Flash } else { Side::Frames }
    }
}

impl State {
    fn admits(&self, side: Side) -> bool {
        let other = side.other() as usize;
        self.inside[other] == 0 && (self.waiting[other] == 0 || self.turn == side)
    }
}

/// Runs its function when dropped.
struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl FlashGate {
    /// `hold_awake` gets `true` when the first frame enters, and `false` when the last has left.
    #[doc(hidden)]
    pub const fn new(hold_awake: fn(bool)) -> Self {
        let wakers = MultiWakerRegistration::new();
        let state = State { inside: [0; 2], waiting: [0; 2], turn: Side::Frames, wakers };
        Self { state: Mutex::new(RefCell::new(state)), hold_awake }
    }

    /// Runs `access` when no frame is on the wire. No async frame starts until it has returned.
    ///
    /// Keep each access short, such as one sector: the LEDs stand still meanwhile.
    pub async fn run<R>(&self, access: impl FnOnce() -> R) -> R {
        // A loop of accesses would otherwise never let the strip's task reach the gate.
        embassy_futures::yield_now().await;
        self.pass(Side::Flash).await;
        let _inside = OnDrop(|| self.go_out(Side::Flash));
        access()
    }

    /// Whether a frame, or its reset, is on the wire.
    pub fn is_sending(&self) -> bool {
        self.with_state(|state| state.inside[Side::Frames as usize] > 0)
    }

    /// Whether flash access is waiting for a frame to end.
    #[doc(hidden)]
    pub fn is_flash_waiting(&self) -> bool {
        self.with_state(|state| state.waiting[Side::Flash as usize] > 0)
    }

    /// Counts a frame in at once.
    #[doc(hidden)]
    pub fn enter(&self) {
        self.with_state(|state| self.go_in(state, Side::Frames));
    }

    /// Counts a frame in when it is its turn. Start it before the next `await`.
    #[doc(hidden)]
    pub async fn enter_async(&self) {
        self.pass(Side::Frames).await;
    }

    /// Counts a frame in if it need not wait. That reads far less code than [`Self::enter_async`].
    #[inline]
    pub(crate) fn try_enter(&self) -> bool {
        self.with_state(|state| self.go_in_if_admitted(state, Side::Frames))
    }

    /// Counts a frame out. It may wake tasks, and may be called from an interrupt handler.
    #[doc(hidden)]
    pub fn leave(&self) {
        self.go_out(Side::Frames);
    }

    async fn pass(&self, side: Side) {
        let passed = self.with_state(|state| {
            let passed = self.go_in_if_admitted(state, side);
            state.waiting[side as usize] += u32::from(!passed);
            passed
        });
        if passed {
            return;
        }
        let _waiting = OnDrop(|| {
            self.with_state(|state| {
                state.waiting[side as usize] -= 1;
                // If this waiter gave up, the other side may have been yielding to it.
                state.wakers.wake();
            });
        });
        poll_fn(|context| {
            self.with_state(|state| {
                if self.go_in_if_admitted(state, side) {
                    return Poll::Ready(());
                }
                state.wakers.register(context.waker());
                Poll::Pending
            })
        })
        .await;
    }

    fn go_in_if_admitted(&self, state: &mut State, side: Side) -> bool {
        let admitted = state.admits(side);
        if admitted {
            self.go_in(state, side);
        }
        admitted
    }

    fn go_in(&self, state: &mut State, side: Side) {
        state.inside[side as usize] += 1;
        if side == Side::Frames && state.inside[side as usize] == 1 {
            (self.hold_awake)(true);
        }
    }

    fn go_out(&self, side: Side) {
        self.with_state(|state| {
            state.inside[side as usize] -= 1;
            state.turn = side.other();
            if state.inside[side as usize] == 0 {
                if side == Side::Frames {
                    (self.hold_awake)(false);
                }
                state.wakers.wake();
            }
        });
    }

    fn with_state<R>(&self, f: impl FnOnce(&mut State) -> R) -> R {
        critical_section::with(|section| f(&mut self.state.borrow_ref_mut(section)))
    }
}

impl fmt::Debug for FlashGate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FlashGate").field("is_sending", &self.is_sending()).finish_non_exhaustive()
    }
}
