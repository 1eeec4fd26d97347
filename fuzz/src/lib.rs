//! What the fuzz targets share.

#[path = "../../crates/steadyled-controller/tests/http/lights.rs"]
pub mod lights;
pub mod live;
#[path = "../../crates/steadyled-controller/tests/http/properties.rs"]
pub mod properties;

use std::io::{Cursor, Write};

use steadyled_wave::{Options, ReadOptions, analyze, identify, read_capture_from};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// Reads and judges a capture, and panics unless that gives sound waveforms or a message that is
/// safe to print. Its length chooses the options.
pub fn read_capture(bytes: &[u8]) {
    let options = match bytes.len() % 4 {
        0 => ReadOptions::default().with_volts(),
        1 => ReadOptions::default().with_rate(24_000_000),
        _ => ReadOptions::default(),
    };
    let mut progress = |done, total| assert!(done <= total);
    match read_capture_from(Cursor::new(bytes), &options, &mut progress) {
        Ok(lines) => {
            for line in &lines {
                assert!(line.edges().is_sorted_by(|a, b| a < b));
                assert!(line.edges().last().is_none_or(|&last| last <= line.end()));
                assert!(line.analog().is_none_or(|it| it.samples.is_sorted_by_key(|it| it.0)));
            }
            analyze(&lines[0], &identify(&lines[0], &Options::default()).options);
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// Reads these members as a sound zip archive.
pub fn read_archive(members: &[(&str, &[u8])]) {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        zip.start_file(*name, stored).unwrap();
        zip.write_all(contents).unwrap();
    }
    read_capture(zip.finish().unwrap().get_ref());
}

/// The bytes before the first zero, and those after it.
pub fn text_and_rest(bytes: &[u8]) -> (&[u8], &[u8]) {
    let (text, rest) = bytes.split_at(bytes.iter().take_while(|&&byte| byte != 0).count());
    (text, rest.get(1..).unwrap_or_default())
}
