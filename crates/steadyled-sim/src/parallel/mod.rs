//! Register-level models of the parallel buses that DMA feeds, as far as their data lines show.
//!
//! They are written from Espressif's manuals and share nothing with the driver. `docs/models.md`
//! says what is modelled and what is assumed.

pub(crate) mod i2s;
pub(crate) mod lcd_cam;
pub(crate) mod parl_io;
mod parl_io_layout;
mod shifter;

pub use i2s::I2sModel;
pub use lcd_cam::LcdCamModel;
pub use parl_io::ParlIoModel;
pub use shifter::{BusQuirks, ParallelBus, Shifter};
