//! What differs between the chips.

macro_rules! chip {
    (heap: $reclaimed_kib:literal + $plain_kib:literal, first_page: $entry:literal $(, index: $index:literal)?) => {
        /// The heap's part in the RAM that the bootloader has left, and the rest of it.
        pub const HEAP_BYTES: [usize; 2] = [$reclaimed_kib * 1024, $plain_kib * 1024];

        /// The first entry in the cache's table of pages, which the bootloader has set to the image's
        /// start.
        pub fn first_page() -> u32 {
            // SAFETY: reading the table changes nothing, and nothing else uses its index register.
            unsafe {
                $(($index as *mut u32).write_volatile(0);)?
                ($entry as *const u32).read_volatile()
            }
        }
    };
}

// esp-radio's manual asks for a heap of 100 KiB. The ESP32 can spare only its reclaimed RAM.
cfg_select! {
    feature = "esp32" => { chip!(heap: 96 + 0, first_page: 0x3ff1_0000); }
    feature = "esp32s3" => { chip!(heap: 72 + 28, first_page: 0x600c_5000); }
    feature = "esp32c3" => { chip!(heap: 64 + 36, first_page: 0x600c_5000); }
    feature = "esp32c6" => { chip!(heap: 64 + 36, first_page: 0x6000_237c, index: 0x6000_2380); }
    _ => {
        compile_error!("steadyled-wifi needs the feature of one chip, such as esp32c3");
    }
}
