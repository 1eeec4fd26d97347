use fastrand::Rng;
use steadyled_wave::{MICROSECOND, ReadOptions, SECOND};

use crate::support::*;

const ONE_PROBE: &str = "samplerate=1 MHz\nunitsize=1\nprobe1=D0";

fn session(keys: &str, members: &[(impl AsRef<str>, &[u8])]) -> Vec<u8> {
    let metadata =
        format!("[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n{keys}\n");
    let fixed = [("version", &b"2"[..]), ("metadata", metadata.as_bytes())];
    zipped(fixed.into_iter().chain(members.iter().map(|(name, bytes)| (name.as_ref(), *bytes))))
}

#[test]
fn any_unit_size_probes_and_chunks_give_the_samples() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..60 {
        let (unit, count) = (rng.usize(1..=11), rng.usize(1..300));
        let bits: Vec<_> = (0..unit * 8).map(|_| random_levels(&mut rng, count)).collect();
        let byte = |n: usize| (0..8).map(|b| u8::from(bits[n % unit * 8 + b][n / unit]) << b).sum();
        let samples: Vec<u8> = (0..unit * count).map(byte).collect();
        let enabled: Vec<_> = (0..unit * 8).filter(|&bit| bit == 3 || rng.u8(..3) == 0).collect();
        let probes: String =
            enabled.iter().map(|bit| format!("probe{}=D{bit}\n", bit + 1)).collect();
        // Chunks that split samples, in any order in the archive.
        let chunks = samples.chunks(samples.len().div_ceil(rng.usize(1..14))).zip(1..);
        let mut members: Vec<_> =
            chunks.map(|(bytes, n)| (format!("logic-1-{n}"), bytes)).collect();
        rng.shuffle(&mut members);

        let lines =
            read(session(&format!("samplerate=1 MHz\nunitsize={unit}\n{probes}"), &members));
        assert_eq!(lines.len(), enabled.len());
        for (line, bit) in lines.iter().zip(enabled) {
            assert_eq!(
                (line.name(), line.end()),
                (&*format!("D{bit}"), count as u64 * MICROSECOND)
            );
            assert_levels(line, &bits[bit], MICROSECOND);
        }
    }
}

#[test]
fn the_old_format_has_one_member_and_spaces_in_its_metadata() {
    let keys = "unitsize = 2\ntotal probes = 16\nsamplerate = 500 kHz\nprobe10 = \\sLED";
    let lines = read(session(keys, &[("logic-1", &[0, 0, 0, 2, 255, 2, 0, 0])]));
    assert_eq!(names(&lines), [" LED"]);
    assert_levels(&lines[0], &[false, true, true, false], 2 * MICROSECOND);
}

#[test]
fn a_period_that_is_no_whole_picosecond_does_not_drift() {
    let mut samples = vec![0; 2_400_001];
    samples[2_400_000] = 1;
    let lines = read(session(&ONE_PROBE.replace("1 MHz", "24 MHz"), &[("logic-1-1", &samples)]));
    assert_eq!((lines[0].edges(), lines[0].sample_period()), (&[SECOND / 10][..], 41_667));
}

#[test]
fn analogue_channels_are_sliced_and_channels_are_chosen_by_name() {
    let volts = [0.1, 0.0, 3.2, f32::NAN, 3.3, 0.1].map(f32::to_le_bytes).concat();
    let members = [("logic-1-1", &[1; 6][..]), ("analog-1-9-1", &volts)];
    let file = session(&format!("{ONE_PROBE}\nanalog9=A\x1b0"), &members);
    let lines = read(&file);
    assert_levels(&lines[1], &[false, false, true, true, true, false], MICROSECOND);

    let only = |name| read_with(&file, &ReadOptions::default().with_channel(name));
    assert_eq!(only("d0").unwrap(), lines[..1]);
    assert_eq!(only("A\x1b0").unwrap(), lines[1..]);
    let message = only("D7").unwrap_err().to_string();
    assert_eq!(message, r#"no channel is named "D7"; the file has "D0", "A\u{1b}0""#);
}

#[test]
fn faults_in_a_session_are_named() {
    let one = [("logic-1-1", &[0, 1, 0][..])];
    assert_refused(session("unitsize=1\nprobe1=D0", &one), "no samplerate");
    assert_refused(session(&ONE_PROBE.replace("1 MHz", "0 Hz"), &one), "cannot be \"0 Hz\"");
    assert_refused(session(&ONE_PROBE.replace("size=1", "size=0"), &one), "unitsize cannot be");
    assert_refused(session(&ONE_PROBE.replace("size=1", "size=2"), &one), "inside a sample");
    assert_refused(session(ONE_PROBE, &[one[0], ("logic-1-3", &[0])]), "\"logic-1-2\" are missing");
    assert_refused(session(ONE_PROBE, &[("logic-1-1", &[])]), "no samples");
    assert_refused(session(&"#\n".repeat(1 << 20), &one), "more than 1 MiB");
    assert_refused(&session(ONE_PROBE, &one)[..200], "damaged or cut short");
}

/// Changes the unpacked size that the archive's directory states for each chunk.
fn with_stated_size(mut file: Vec<u8>, size: u32) -> Vec<u8> {
    for at in 0..file.len() {
        if file[at..].starts_with(b"PK\x01\x02") && file[at + 46..].starts_with(b"logic") {
            file[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
        }
    }
    file
}

#[test]
fn expansion_is_limited_whether_or_not_the_sizes_are_true() {
    let members: Vec<_> = (1..=5).map(|n| (format!("logic-1-{n}"), &[0; 1000][..])).collect();
    let file = session(ONE_PROBE, &members);
    assert_refused(with_stated_size(file.clone(), 4_000_000_000), "more than 16 GiB");
    assert_refused(with_stated_size(file.clone(), 10), "damaged");
    assert_refused(with_stated_size(file, 2000), "damaged");
}

#[test]
fn damage_is_refused_or_harmless() {
    let samples: Vec<u8> =
        random_levels(&mut Rng::with_seed(2), 500).into_iter().map(u8::from).collect();
    let file =
        session(ONE_PROBE, &[("logic-1-1", &samples[..200]), ("logic-1-2", &samples[200..])]);
    let clean = read(&file);
    damage(&file, |lines| assert_eq!(lines, clean));
}
