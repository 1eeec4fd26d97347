//! A place in a list that is written in parts. The list may change between two parts, and what is
//! written must still be JSON.

#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub step: u16,
    /// The preset that is being written.
    pub preset: u8,
    /// Whether an array is open, and whether it has an item.
    pub is_open: bool,
    pub has_item: bool,
}

impl Cursor {
    /// The number of the part to write, from 0.
    pub fn next_step(&mut self) -> usize {
        self.step += 1;
        usize::from(self.step - 1)
    }

    /// What goes before an item.
    pub fn comma(&mut self) -> &'static str {
        if core::mem::replace(&mut self.has_item, true) { "," } else { "" }
    }
}
