//! The zip archive of a sigrok or DSView session, whose samples are cut into numbered members.

use std::fmt::Display;
use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::error::quoted;
use super::{ReadError, Source, limits};

/// Small enough to stay in the processor's cache between unpacking and scanning.
const BLOCK_BYTES: usize = 128 << 10;

/// One run of samples.
pub(super) struct Stream {
    /// Its members in order: their places in the archive, and their stated sizes.
    members: Vec<(usize, u64)>,
    pub bytes: u64,
}

pub(super) struct Archive<'a> {
    zip: ZipArchive<BufReader<&'a mut dyn Source>>,
    names: Vec<String>,
}

fn damaged(cause: impl Display) -> ReadError {
    ReadError::invalid(format!("the session is damaged or cut short: {cause}"))
}

/// The zip crate's messages may repeat text from the file.
fn unreadable(error: impl Display) -> ReadError {
    damaged(error.to_string().escape_debug())
}

impl<'a> Archive<'a> {
    pub fn open(source: &'a mut dyn Source) -> Result<Self, ReadError> {
        let zip = ZipArchive::new(BufReader::new(source)).map_err(unreadable)?;
        let names = zip.file_names().map(|name| name.map(String::from));
        let names = names.collect::<Result<_, _>>().map_err(unreadable)?;
        Ok(Self { zip, names })
    }

    pub fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    /// The whole of a small member.
    pub fn text(&mut self, name: &str) -> Result<String, ReadError> {
        let index = self.zip.index_for_name(name);
        let index = index.ok_or_else(|| damaged(format!("it has no {}", quoted(name))))?;
        let mut bytes = Vec::new();
        let member = self.zip.by_index(index).map_err(unreadable)?;
        member.take(limits::METADATA_BYTES.most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        limits::METADATA_BYTES.check(bytes.len() as u64)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// No checksum covers a zip archive's directory, so damage there could hide the last samples
    /// unnoticed. Every member must have a name of sigrok's, and no room may be left between them.
    pub fn check_directory(&mut self, logic_stem: &str) -> Result<(), ReadError> {
        const LONGEST_DESCRIPTOR: u64 = 24;
        let mut extents = vec![(self.zip.central_directory_start(), 0)];
        for (index, name) in self.names.iter().enumerate() {
            let stem = name.rsplit_once('-').filter(|(_, n)| n.parse::<usize>().is_ok());
            let known = ["version", "metadata", logic_stem].contains(&name.as_str())
                || stem.is_some_and(|(stem, _)| stem == logic_stem || stem.starts_with("analog-1"));
            if !known {
                return Err(damaged(format!("{} is no part of a sigrok session", quoted(name))));
            }
            let member = self.zip.by_index_raw(index).map_err(unreadable)?;
            let end = member.data_start().unwrap_or(0).saturating_add(member.compressed_size());
            extents.push((member.header_start(), end));
        }
        extents.sort_unstable();
        if extents.windows(2).any(|pair| pair[1].0.saturating_sub(pair[0].1) > LONGEST_DESCRIPTOR) {
            return Err(damaged("its directory leaves out a member"));
        }
        Ok(())
    }

    /// Finds `stem` (the old format), or else `stem-1`, `stem-2` and so on.
    pub fn stream(&mut self, stem: &str) -> Result<Stream, ReadError> {
        if self.has(stem) {
            return self.members([stem.to_owned()]);
        }
        let number =
            |name: &String| name.strip_prefix(stem)?.strip_prefix('-')?.parse::<usize>().ok();
        let chunks = self.names.iter().filter_map(number).count().max(1);
        self.members((1..=chunks).map(|number| format!("{stem}-{number}")))
    }

    /// The stream that these members make. All must be there.
    pub fn members(
        &mut self,
        names: impl IntoIterator<Item = String>,
    ) -> Result<Stream, ReadError> {
        let mut stream = Stream { members: Vec::new(), bytes: 0 };
        for name in names {
            let missing = || damaged(format!("the samples in {} are missing", quoted(&name)));
            let index = self.zip.index_for_name(&name).ok_or_else(missing)?;
            let size = self.zip.by_index_raw(index).map_err(unreadable)?.size();
            stream.bytes = stream.bytes.saturating_add(size);
            stream.members.push((index, size));
        }
        Ok(stream)
    }

    /// Unpacks a stream, and hands it on in blocks of one or more whole samples.
    pub fn unpack(
        &mut self,
        stream: &Stream,
        unit_size: usize,
        take: &mut dyn FnMut(&[u8]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut block = vec![0; BLOCK_BYTES];
        let mut filled = 0;
        for &(index, size) in &stream.members {
            let failed = |cause: &dyn Display| {
                damaged(format!(
                    "{}: {}",
                    quoted(&self.names[index]),
                    cause.to_string().escape_debug()
                ))
            };
            let mut member = self.zip.by_index(index).map_err(|error| failed(&error))?;
            // The limit was checked against the stated sizes, so they must be true.
            let mut left = size;
            loop {
                let read = member.read(&mut block[filled..]).map_err(|error| failed(&error))?;
                if read as u64 > left || (read == 0 && left > 0) {
                    return Err(failed(&"it does not unpack to its stated size"));
                }
                if read == 0 {
                    break;
                }
                left -= read as u64;
                filled += read;
                let whole = filled - filled % unit_size;
                if whole > 0 {
                    take(&block[..whole])?;
                    block.copy_within(whole..filled, 0);
                    filled -= whole;
                }
            }
        }
        if filled > 0 { Err(damaged("it ends inside a sample")) } else { Ok(()) }
    }
}
