//! A program's own settings.

use serde::{Serialize, de::DeserializeOwned};

use crate::shared::Shared;

/// A struct whose fields are a program's own settings.
///
/// They are saved in flash, shown on the set-up page, and read and set at `/api/settings`.
///
/// ```
/// use serde::{Deserialize, Serialize};
/// use steadyled_net::Settings;
///
/// #[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
/// struct Look {
///     brightness: u8,
///     mirrored: bool,
/// }
///
/// impl Settings for Look {
///     fn check(&self) -> Result<(), &'static str> {
///         if self.brightness > 200 { Err("the supply allows a brightness of 200") } else { Ok(()) }
///     }
/// }
/// ```
///
/// Each field is saved by its name, so an update may add, remove and reorder fields. A new field,
/// or one whose saved value does not suit its type, gets its default. As JSON they may take 503
/// bytes in all. The names `name`, `ssid`, `wifi_password`, `admin_password` and `country` are the
/// device's own.
pub trait Settings: Serialize + DeserializeOwned + Default + Clone + PartialEq + 'static {
    /// Whether the program can work with these. Others are neither taken from a request nor loaded.
    ///
    /// # Errors
    ///
    /// Why not, in words for the person who set them.
    fn check(&self) -> Result<(), &'static str> {
        Ok(())
    }
}

/// No settings.
impl Settings for () {}

/// The program's [`Settings`] as they are now.
pub struct Saved<S>(Shared<S>);

impl<S: Settings> Saved<S> {
    pub(super) fn new() -> Self {
        Self(Shared::new(S::default()))
    }

    /// A copy of them.
    pub fn get(&self) -> S {
        self.0.get()
    }

    /// Changes them at once. They are saved when they have been left alone for 3 s, and before a
    /// restart, so a knob or a slider does not wear the flash.
    pub fn update(&self, change: impl FnOnce(&mut S)) {
        // On a copy, so that `change` may read them too.
        let mut new = self.get();
        change(&mut new);
        self.0.set(new);
    }

    /// Waits until they differ from `known`, and returns them.
    pub async fn changed_from(&self, known: &S) -> S {
        while self.0.with(|now| now == known) {
            self.0.changed(self.0.version()).await;
        }
        self.get()
    }
}
