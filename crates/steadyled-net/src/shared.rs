//! A value that tasks share. They all run on one executor.

use core::{
    cell::{Cell, RefCell},
    future::poll_fn,
    task::Poll,
};

use embassy_sync::waitqueue::MultiWakerRegistration;

/// A value whose changes can be waited for.
pub struct Shared<T> {
    value: RefCell<T>,
    version: Cell<Version>,
    wakers: RefCell<MultiWakerRegistration<6>>,
}

/// Tells one state of a [`Shared`] from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version(u32);

impl<T: Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> Shared<T> {
    pub const fn new(value: T) -> Self {
        let wakers = RefCell::new(MultiWakerRegistration::new());
        Self { value: RefCell::new(value), version: Cell::new(Version(0)), wakers }
    }

    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.with(T::clone)
    }

    pub fn with<R>(&self, read: impl FnOnce(&T) -> R) -> R {
        read(&self.value.borrow())
    }

    pub fn set(&self, value: T) {
        self.update(|old| *old = value);
    }

    /// Counts as a change, whatever `change` does.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let result = change(&mut self.value.borrow_mut());
        self.version.set(Version(self.version().0.wrapping_add(1)));
        self.wakers.borrow_mut().wake();
        result
    }

    /// For a change that nobody need wake for.
    pub fn update_quietly<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(&mut self.value.borrow_mut())
    }

    pub fn version(&self) -> Version {
        self.version.get()
    }

    /// Waits until the value is newer than `seen`, and returns its version.
    pub async fn changed(&self, seen: Version) -> Version {
        poll_fn(|context| {
            if self.version() != seen {
                return Poll::Ready(self.version());
            }
            self.wakers.borrow_mut().register(context.waker());
            Poll::Pending
        })
        .await
    }
}
