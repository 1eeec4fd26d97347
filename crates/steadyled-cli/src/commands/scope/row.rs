//! One line of the terminal, built up cell by cell.

use textwrap::core::display_width;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Bold,
    Faint,
    Trace,
    Cursor,
    Notice,
    Pixel { color: [u8; 3], bright: bool },
}

impl Ink {
    fn code(self) -> String {
        let settings = match self {
            Self::Plain => "",
            Self::Bold => ";1",
            Self::Faint => ";2",
            Self::Trace => ";32",
            Self::Cursor => ";1;33",
            Self::Notice => ";1;36",
            Self::Pixel { color: [r, g, b], bright } => {
                let text = if bright { "0;0;0" } else { "255;255;255" };
                &format!(";48;2;{r};{g};{b};38;2;{text}")
            }
        };
        format!("\x1b[0{settings}m")
    }
}

#[derive(Clone, Default)]
pub struct Row(Vec<(char, Ink)>);

impl Row {
    const BLANK: (char, Ink) = (' ', Ink::Plain);

    pub fn new(text: &str, ink: Ink) -> Self {
        Self(text.chars().map(|c| (c, ink)).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn put(&mut self, at: usize, text: &str, ink: Ink) {
        for (at, c) in (at..).zip(text.chars()) {
            self.0.resize(self.len().max(at + 1), Self::BLANK);
            self.0[at] = (c, ink);
        }
    }

    pub fn is_blank(&self, at: usize) -> bool {
        self.0.get(at).is_none_or(|&cell| cell == Self::BLANK)
    }

    /// The text, cut to `width` columns, with escape codes only if `color`.
    pub fn render(&self, width: usize, color: bool) -> String {
        let used = self.0.iter().rposition(|&cell| cell != Self::BLANK).map_or(0, |last| last + 1);
        let (mut text, mut columns, mut current) = (String::new(), 0, Ink::Plain);
        for &(c, ink) in &self.0[..used] {
            columns += display_width(c.encode_utf8(&mut [0; 4]));
            if columns > width {
                break;
            }
            if color && ink != current {
                text += &ink.code();
                current = ink;
            }
            text.push(c);
        }
        if current == Ink::Plain { text } else { text + &Ink::Plain.code() }
    }
}
