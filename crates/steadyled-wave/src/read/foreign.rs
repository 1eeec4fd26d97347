//! Formats that are not read, each with the way to get one that is.

use super::ReadError;

const SCOPE_CSV: &str =
    "save the waveform as CSV on the oscilloscope, or export CSV from its software";
const SHEET_CSV: &str = "save the sheet as CSV";
const TABLE_CSV: &str = "write its times and samples as columns of a CSV file";
const UNPACK: &str = "unpack it";

struct Format {
    /// Bytes that a file starts with; `?` stands for any.
    marks: &'static [&'static [u8]],
    /// Members that mark a zip archive.
    members: &'static [&'static str],
    extensions: &'static [&'static str],
    name: &'static str,
    cure: &'static str,
}

const fn format(
    marks: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    name: &'static str,
    cure: &'static str,
) -> Format {
    Format { marks, members: &[], extensions, name, cure }
}

#[rustfmt::skip]
const FORMATS: &[Format] = &[
    Format { members: &["meta.json"], ..format(&[], &["sal"], "a Saleae Logic 2 session",
        "open it in Logic 2, and choose File, Export Data, as CSV or binary") },
    format(&[b"???Data save", b"????Data save"], &["logicdata"], "a Saleae Logic 1 session",
        "open it in Logic 1, and choose Options, Export Data, as CSV or VCD"),
    format(&[], &["kvdat"], "a Kingst session", "open it in KingstVIS, and export the data as CSV"),
    format(&[], &["alc"], "a ZeroPlus session", "open it in ZeroPlus's software, and export the waveform as CSV"),
    format(&[], &["psdata"], "a PicoScope session", "open it in PicoScope, and save it as CSV"),
    format(&[], &["dwf3work", "dwf3scope", "dwf3logic"], "a WaveForms workspace",
        "open it in WaveForms, and choose File, Export, as CSV"),
    format(&[b"??:WFM#", b":WFMP", b":WFMO"], &["isf", "tss"], "a Tektronix waveform", SCOPE_CSV),
    format(&[b"WAVEDESC", b"#9?????????WAVEDESC"], &["trc"], "a LeCroy trace", SCOPE_CSV),
    format(&[b"\xa5\xa5??", b"\x01\xff\xff\xff", b"RG0?"], &[], "a Rigol waveform", SCOPE_CSV),
    format(&[b"AG10", b"AG0?"], &[], "a Keysight waveform", SCOPE_CSV),
    format(&[b"SPB"], &[], "an Owon waveform", SCOPE_CSV),
    format(&[], &["wfm", "wdf", "wvf", "lsf", "lwf", "dav"], "an oscilloscope's own format", SCOPE_CSV),
    format(&[b"\0\0\0\0\0\0\0\x01\x49"], &["fst"], "an FST dump", "convert it with GTKWave's fst2vcd"),
    format(&[b"GHDLwave"], &["ghw"], "a GHDL dump", "run GHDL with --vcd=FILE"),
    format(&[], &["lxt", "lxt2", "vzt", "fsdb", "wlf", "wdb"], "a simulator's own dump", "have the simulator write VCD"),
    format(&[b"MATLAB "], &["mat"], "a MATLAB file", TABLE_CSV),
    format(&[b"\x89HDF"], &["h5"], "an HDF5 file", TABLE_CSV),
    format(&[b"\x93NUMPY"], &["npz"], "a NumPy array", TABLE_CSV),
    format(&[b"TDSm"], &[], "a LabVIEW TDMS file", TABLE_CSV),
    format(&[b"RIFF????WAVE"], &[], "a WAV file", "import it in PulseView, and save it as .sr"),
    Format { members: &["xl/workbook.xml", "xl/workbook.bin", "content.xml"],
        ..format(&[b"\xd0\xcf\x11\xe0"], &[], "a spreadsheet", SHEET_CSV) },
    format(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"BM????\0\0\0\0", b"%PDF"], &[], "a picture",
        "save the samples, as CSV, and not the screen"),
    format(&[b"\x1f\x8b"], &[], "packed with gzip", UNPACK),
    format(&[b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh?1AY"], &[], "an archive", UNPACK),
];

fn refusal(is_it: impl Fn(&Format) -> bool) -> Option<ReadError> {
    let Format { name, cure, .. } = FORMATS.iter().find(|format| is_it(format))?;
    Some(ReadError::invalid(format!("this is {name}, which is not read; {cure}")))
}

/// The refusal for a file that starts with these bytes.
pub(super) fn by_start(start: &[u8]) -> Option<ReadError> {
    let fits = |mark: &&[u8]| {
        mark.len() <= start.len() && mark.iter().zip(start).all(|(a, b)| a == b || *a == b'?')
    };
    refusal(|format| format.marks.iter().any(fits))
}

/// The refusal for a zip archive, given a test for its members.
pub(super) fn by_members(has: impl Fn(&str) -> bool) -> Option<ReadError> {
    refusal(|format| format.members.iter().any(|member| has(member)))
}

/// The refusal for a file whose content says nothing.
pub(super) fn by_extension(extension: &str) -> Option<ReadError> {
    refusal(|format| format.extensions.iter().any(|it| it.eq_ignore_ascii_case(extension)))
}
