//! A choice among a chip's outputs, made at run time.

/// Declares an enum of [`BackgroundOutput`](crate::BackgroundOutput)s that is one itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __one_of {
    ($(#[$meta:meta])* pub enum $name:ident $(<$life:lifetime>)? { $($variant:ident($output:ty),)* }) => {
        $(#[$meta])*
        #[non_exhaustive]
        pub enum $name $(<$life>)? {
            $(#[doc(hidden)] $variant($output),)*
        }

        $crate::__one_of!(@from [$($life)?] $name $($variant($output))*);

        impl $(<$life>)? $crate::port::Sealed for $name $(<$life>)? {}

        impl $(<$life>)? $crate::Output for $name $(<$life>)? {
            fn configure(&mut self, config: &$crate::StripConfig, before: Option<&$crate::StripConfig>) -> Result<(), $crate::ConfigError> {
                match self { $(Self::$variant(it) => it.configure(config, before),)* }
            }

            fn lanes(&self) -> Option<&$crate::Lanes> {
                match self { $(Self::$variant(it) => it.lanes(),)* }
            }

            fn abandon(&mut self) {
                match self { $(Self::$variant(it) => it.abandon(),)* }
            }

            fn stats(&self) -> $crate::Stats {
                match self { $(Self::$variant(it) => it.stats(),)* }
            }
        }

        impl $(<$life>)? $crate::BlockingOutput for $name $(<$life>)? {
            fn send(&mut self, bytes: &[u8]) -> Result<(), $crate::Error> {
                match self { $(Self::$variant(it) => it.send(bytes),)* }
            }
        }

        impl $(<$life>)? $crate::AsyncOutput for $name $(<$life>)? {
            async unsafe fn send_async(&mut self, bytes: $crate::port::Lent) -> Result<(), $crate::Error> {
                // SAFETY: passed on to the caller.
                unsafe { match self { $(Self::$variant(it) => it.send_async(bytes).await,)* } }
            }
        }

        impl $(<$life>)? $crate::BackgroundOutput for $name $(<$life>)? {
            fn gate(&self) -> &$crate::FlashGate {
                match self { $(Self::$variant(it) => it.gate(),)* }
            }

            unsafe fn begin(&mut self, bytes: $crate::port::Lent) -> Result<(), $crate::Error> {
                // SAFETY: passed on to the caller.
                unsafe { match self { $(Self::$variant(it) => it.begin(bytes),)* } }
            }

            fn can_prepare(&self) -> bool {
                match self { $(Self::$variant(it) => it.can_prepare(),)* }
            }

            fn prepare(&mut self, pixels: &[u8]) {
                match self { $(Self::$variant(it) => it.prepare(pixels),)* }
            }

            async fn prepare_async(&mut self, pixels: &[u8]) {
                match self { $(Self::$variant(it) => it.prepare_async(pixels).await,)* }
            }

            unsafe fn begin_prepared(&mut self) -> Result<(), $crate::Error> {
                // SAFETY: passed on to the caller.
                unsafe { match self { $(Self::$variant(it) => it.begin_prepared(),)* } }
            }

            fn finish(&mut self) -> Result<(), $crate::Error> {
                match self { $(Self::$variant(it) => it.finish(),)* }
            }

            async fn finish_async(&mut self) -> Result<(), $crate::Error> {
                match self { $(Self::$variant(it) => it.finish_async().await,)* }
            }
        }
    };
    (@from $life:tt $name:ident) => {};
    (@from [$($life:lifetime)?] $name:ident $variant:ident($output:ty) $($rest:tt)*) => {
        impl $(<$life>)? From<$output> for $name $(<$life>)? {
            fn from(output: $output) -> Self {
                Self::$variant(output)
            }
        }

        $crate::__one_of!(@from [$($life)?] $name $($rest)*);
    };
}
