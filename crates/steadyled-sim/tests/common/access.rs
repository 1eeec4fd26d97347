//! Reads and writes a model through a register crate's `$block`, which is laid over plain memory.

macro_rules! offset {
    ($block:ident, $register:expr) => {
        ($register.as_ptr().addr() - std::ptr::from_ref($block).addr()) as u32
    };
}

/// Copies a register from a model into its block, and gives it.
macro_rules! load {
    ($model:expr, $block:ident, $register:expr) => {{
        let register = $register;
        let value = $model.read(offset!($block, register));
        // SAFETY: the pointer is to a cell in the block.
        unsafe { register.as_ptr().write(value) };
        register
    }};
}

/// A read-modify-write, or with `write` a plain write, that calls the given field setters.
macro_rules! set {
    (write $model:expr, $block:ident, $register:expr, $($setters:tt)*) => {{
        let register = $register;
        let value = register.write(|w| w.$($setters)*);
        $model.write(offset!($block, register), value)
    }};
    ($model:expr, $block:ident, $register:expr, $($setters:tt)*) => {{
        let register = load!($model, $block, $register);
        #[allow(unused_unsafe)]
        // SAFETY: the block is plain memory, where any value is harmless.
        let value = register.modify(|_, w| unsafe { w.$($setters)* });
        $model.write(offset!($block, register), value)
    }};
}

pub(crate) use {load, offset, set};
