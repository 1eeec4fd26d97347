//! What standard output can show, and text made safe for it.

use std::{
    env,
    io::{self, IsTerminal, Write},
};

use terminal_size::{Height, Width, terminal_size_of};

/// The abilities of standard output.
#[derive(Clone, Copy)]
pub struct Terminal {
    /// Colours and animation are welcome. Without them, no escape code is written.
    pub color: bool,
    pub width: usize,
    pub height: usize,
}

#[derive(Clone, Copy)]
pub enum Style {
    Bold = 1,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

impl Terminal {
    const PIPE_WIDTH: usize = 100;
    const USUAL_HEIGHT: usize = 24;

    pub fn detect() -> Self {
        let no_color = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
        let size = terminal_size_of(io::stdout());
        Self {
            color: io::stdout().is_terminal() && !no_color && !dumb,
            width: size.map_or(Self::PIPE_WIDTH, |(Width(columns), _)| columns.into()),
            height: size.map_or(Self::USUAL_HEIGHT, |(_, Height(rows))| rows.into()),
        }
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        if self.color { format!("\x1b[{}m{text}\x1b[0m", style as u8) } else { text.into() }
    }

    /// Writes any text harmlessly, wrapped to the width. Later lines start with `indent`.
    pub fn wrap(self, out: &mut impl Write, text: &str, indent: &str) -> io::Result<()> {
        self.lines(text, indent).iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    pub fn lines(self, text: &str, indent: &str) -> Vec<String> {
        self.lines_after("", text, indent)
    }

    /// Breaks `text` at spaces, after a `lead` that stays whole. So does a word that is wider than
    /// the terminal: it may be a path, to be copied.
    pub fn lines_after(self, lead: &str, text: &str, indent: &str) -> Vec<String> {
        let lead = harmless(lead);
        let options = textwrap::Options::new(self.width)
            .initial_indent(&lead)
            .subsequent_indent(indent)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::wrap(&harmless(text), options).into_iter().map(Into::into).collect()
    }
}

/// Whether a character could move the cursor, change the terminal's state or reorder the line.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out control characters, as `\u{1b}`.
pub fn harmless(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// Drops the colour codes with which esp-println and others mark log levels.
pub fn without_colors(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain.push_str(rest),
            None => plain.extend(["\x1b[", piece]),
        }
    }
    plain
}

/// Prints one line that may hold other people's text. A closed pipe stops nothing.
pub fn say(line: &str) {
    let _ = writeln!(io::stdout(), "{}", harmless(line));
}

/// Prints a warning on standard error, harmlessly.
pub fn warn(line: &str) {
    let _ = writeln!(io::stderr(), "warning: {}", harmless(line));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_not_broken() {
        let terminal = Terminal { color: false, width: 12, height: 24 };
        let lines = terminal.lines("so /home/some-one/lamp hung", " ");
        assert_eq!(lines, ["so", " /home/some-one/lamp", " hung"]);
        assert_eq!(
            terminal.lines_after("a b", " on a chip for 2 s", ""),
            ["a b on a", "chip for 2 s"]
        );
        assert_eq!(
            terminal.lines_after("My Own Projects/a", " on", ""),
            ["My Own Projects/a", "on"]
        );
    }

    #[test]
    fn log_colours_go_and_other_codes_are_spelt_out() {
        let line = "\x1b[1;32mINFO\x1b[0m grün\x1b[2J\x1b]0;title\x07\r\u{9b}\u{202e}";
        let shown = r"INFO grün\u{1b}[2J\u{1b}]0;title\u{7}\r\u{9b}\u{202e}";
        assert_eq!(harmless(&without_colors(line)), shown);
    }
}
