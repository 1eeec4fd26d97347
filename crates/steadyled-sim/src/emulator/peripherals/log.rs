//! Gathers the serial ports' bytes into lines.

use steadyled_wave::Picos;

use crate::LogLine;

/// Binary output may never end a line.
const LONGEST_LINE: usize = 16 * 1024;

#[derive(Default)]
pub(in crate::emulator) struct Log {
    lines: Vec<LogLine>,
    /// The unfinished line of UART0, UART1 and the USB port.
    partial: [Vec<u8>; 3],
}

impl Log {
    pub const USB_PORT: usize = 2;

    pub fn push(&mut self, port: usize, at: Picos, byte: u8) {
        let partial = &mut self.partial[port];
        if byte != b'\n' {
            partial.push(byte);
        }
        if byte == b'\n' || partial.len() == LONGEST_LINE {
            self.lines.push(line(at, partial));
            partial.clear();
        }
    }

    /// The number of finished lines.
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// Takes the finished lines, and the unfinished ones too if the output `ends` at that time.
    pub fn take(&mut self, ends: Option<Picos>) -> Vec<LogLine> {
        match ends {
            Some(now) => std::mem::take(self).lines(now),
            None => std::mem::take(&mut self.lines),
        }
    }

    /// Every line, with the unfinished ones last.
    pub fn lines(&self, now: Picos) -> Vec<LogLine> {
        let partial = self.partial.iter().filter(|bytes| !bytes.is_empty());
        self.lines.iter().cloned().chain(partial.map(|bytes| line(now, bytes))).collect()
    }
}

fn line(at: Picos, bytes: &[u8]) -> LogLine {
    LogLine { at, text: String::from_utf8_lossy(bytes).trim_end_matches('\r').to_owned() }
}
