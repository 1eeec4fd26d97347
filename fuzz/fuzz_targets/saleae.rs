//! Any bytes after the mark of Saleae's binary export.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const MARK: &[u8] = b"<SALEAE>";
    steadyled_fuzz::read_capture(&[MARK, bytes.strip_prefix(MARK).unwrap_or(bytes)].concat());
});
