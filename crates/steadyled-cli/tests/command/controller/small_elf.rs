//! ELF files laid out as esp-hal's scripts do it, for the chips that no compiler here links for.

use steadyled::Chip;

const PROGBITS: u32 = 1;
const SYMTAB: u32 = 2;
const STRTAB: u32 = 3;
const ALLOC: u32 = 2;
pub const MARK: &[u8] = b"steadyled-net takes updates";

pub struct SmallElf {
    pub chip: &'static str,
    pub is_xtensa: bool,
    pub oldest_revision: &'static str,
    pub has_symbols: bool,
    /// The name, address and contents of each.
    pub sections: Vec<(&'static str, u32, Vec<u8>)>,
}

impl SmallElf {
    /// A program that takes updates, with this many bytes of constants, code and variables.
    pub fn new(chip: Chip, [constants, code, variables]: [usize; 3]) -> Self {
        let facts = chip.facts();
        let [constants_window, code_window] = &facts.image.flash_windows;
        let (rodata, text) = (constants_window.start + 0x20, code_window.start + 0x4_0020);
        let data = facts.dma_ram.start as u32 + 0x1000;
        let rwtext = data + 0x2_0000;
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise = |length| (0..length).map(|_| random.u8(..)).collect::<Vec<_>>();
        let mut descriptor = vec![0; 256];
        descriptor[..4].copy_from_slice(&[0x32, 0x54, 0xcd, 0xab]);
        let sections = vec![
            (".flash.appdesc", rodata, descriptor),
            (".rodata", rodata + 256, [MARK, &noise(constants - MARK.len())].concat()),
            (".text", text, noise(code)),
            (".data", data, noise(variables)),
            (".rwtext", rwtext, noise(1001)),
        ];
        let (chip, is_xtensa) = (chip.id(), facts.is_xtensa());
        Self { chip, is_xtensa, oldest_revision: "0", has_symbols: true, sections }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (chip, revision) = (self.chip.len() as u32, self.oldest_revision.len() as u32);
        let keys = b"\0build_info.CHIP_NAME\0build_info.MIN_CHIP_REVISION\0";
        // Global objects, in the first section.
        let symbols = words(&[0, 0, 0, 0, 1, 0, chip, 0x1_0011, 22, chip, revision, 0x1_0011]);
        let metadata = [self.chip, self.oldest_revision].concat().into_bytes();
        let mut sections = vec![(".espressif.metadata", PROGBITS, 0, metadata)];
        if self.has_symbols {
            sections.extend([(".strtab", STRTAB, 0, keys.into()), (".symtab", SYMTAB, 0, symbols)]);
        }
        sections.extend(self.sections.iter().map(|it| (it.0, PROGBITS, it.1, it.2.clone())));
        let names: String = sections.iter().flat_map(|section| [section.0, "\0"]).collect();
        sections.push((".shstrtab", STRTAB, 0, format!("\0{names}.shstrtab\0").into_bytes()));

        let (mut body, mut table, mut name_at) = (Vec::new(), vec![0; 40], 1);
        for (name, kind, address, data) in &sections {
            let (offset, size) = (52 + body.len() as u32, data.len() as u32);
            let flags = if *address == 0 { 0 } else { ALLOC };
            let [link, info, entry] = if *kind == SYMTAB { [2, 1, 16] } else { [0; 3] };
            table.extend(words(&[name_at, *kind, flags, *address, offset, size]));
            table.extend(words(&[link, info, 4, entry]));
            name_at += name.len() as u32 + 1;
            body.extend(data);
            body.resize(body.len().next_multiple_of(4), 0);
        }
        let machine = if self.is_xtensa { 94 } else { 243 };
        let (entry, last) = (self.sections.last().unwrap().1, sections.len() as u32);
        let mut file = b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
        file.extend(words(&[machine << 16 | 2, 1, entry, 0, 52 + body.len() as u32, 0]));
        file.extend(words(&[32 << 16 | 52, 40 << 16, last << 16 | (last + 1)]));
        [file, body, table].concat()
    }
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
