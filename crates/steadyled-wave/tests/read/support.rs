use std::io::{Cursor, Write};

use fastrand::Rng;
use steadyled_wave::{Picos, ReadError, ReadOptions, Waveform, read_capture_from};
use zip::{ZipWriter, write::SimpleFileOptions};

pub fn read_with(
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Vec<Waveform>, ReadError> {
    let mut last = (0, 0);
    let lines = read_capture_from(Cursor::new(bytes.as_ref()), options, &mut |done, total| {
        assert!(last.0 <= done && done <= total);
        last = (done, total);
    })?;
    assert_eq!(last.0, last.1, "the progress reaches its end");
    Ok(lines)
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Vec<Waveform> {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read_with(bytes, &ReadOptions::default()).unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

pub fn zipped<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn names(lines: &[Waveform]) -> Vec<&str> {
    lines.iter().map(Waveform::name).collect()
}

/// Runs of random length, some of a single sample.
pub fn random_levels(rng: &mut Rng, samples: usize) -> Vec<bool> {
    let mut high = rng.bool();
    let mut next = |_| {
        high ^= rng.u8(..6) == 0;
        high
    };
    (0..samples).map(&mut next).collect()
}

/// Checks a line against its samples, one by one.
#[track_caller]
pub fn assert_levels(line: &Waveform, levels: &[bool], period: Picos) {
    let changes = (1..levels.len()).filter(|&n| levels[n] != levels[n - 1]);
    let edges: Vec<Picos> = changes.map(|n| n as Picos * period).collect();
    assert_eq!((line.starts_high(), line.edges()), (levels[0], &edges[..]), "{}", line.name());
}

/// Cuts and corrupts a file in many ways. Each gives a printable message, or passes `accept`.
pub fn damage(file: &[u8], accept: impl Fn(&[Waveform])) {
    let mut rng = Rng::with_seed(4);
    let mut refused = 0;
    for _ in 0..1000 {
        let mut bytes = file.to_vec();
        let at = rng.usize(..bytes.len());
        match rng.u8(..4) {
            0 => bytes.truncate(at),
            1 => bytes[at] = rng.u8(..),
            2 => bytes.insert(at, rng.choice(*b"\x1b\"$#,;\n9e-").unwrap()),
            _ => _ = bytes.remove(at),
        }
        match read_capture_from(Cursor::new(bytes), &ReadOptions::default(), &mut |_, _| {}) {
            Ok(lines) => accept(&lines),
            Err(error) => {
                assert!(!error.to_string().contains(char::is_control), "{error:?}");
                refused += 1;
            }
        }
    }
    assert!(refused > 100, "only {refused} were refused");
}

pub fn assert_ordered(lines: &[Waveform]) {
    assert!(lines.iter().all(|line| line.edges().is_sorted_by(|a, b| a < b)));
}
