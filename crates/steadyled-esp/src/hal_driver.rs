//! One of esp-hal's DMA drivers, which a transfer takes by value and gives back at its end.

/// A transfer, as esp-hal has it.
pub trait HalTransfer {
    type Idle;

    /// Waits for its end.
    fn into_idle(self) -> Self::Idle;
}

pub enum HalDriver<T: HalTransfer> {
    Idle(T::Idle),
    /// The transfer may have ended since.
    Started(T),
    /// Within a call, or for good if the driver could not be set up. Then every start fails.
    Taken,
}

impl<T: HalTransfer> HalDriver<T> {
    /// Takes the driver out, after its transfer.
    pub fn take(&mut self) -> Option<T::Idle> {
        match core::mem::replace(self, Self::Taken) {
            Self::Idle(driver) => Some(driver),
            Self::Started(transfer) => Some(transfer.into_idle()),
            Self::Taken => None,
        }
    }

    /// Returns whether `write` could start a transfer.
    pub fn start<E, B>(
        &mut self,
        write: impl FnOnce(T::Idle) -> Result<T, (E, T::Idle, B)>,
    ) -> bool {
        if let Some(driver) = self.take() {
            *self = write(driver).map_or_else(|(_, driver, _)| Self::Idle(driver), Self::Started);
        }
        matches!(self, Self::Started(_))
    }
}
