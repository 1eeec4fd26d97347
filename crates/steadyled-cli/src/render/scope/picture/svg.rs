//! The shapes as SVG.

use std::io::{self, BufWriter, Write};

use super::{Color, LETTER_WIDTH, LINE_HEIGHT, Picture, Shape, WIDTH};

const FONTS: &str = "'Noto Sans Mono', 'DejaVu Sans Mono', Menlo, Consolas, monospace";

impl Picture {
    pub fn write_svg(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        // The letters of these fonts are 0.6 of their size wide.
        let (height, font_size) = (self.height, LETTER_WIDTH as f32 / 0.6);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="0 0 {WIDTH} {height}" font-family="{FONTS}" font-size="{font_size:.1}" xml:space="preserve">"#,
            WIDTH / 2,
            height / 2,
        )?;
        writeln!(out, "<title>{}</title>", escaped(&self.title))?;
        for shape in &self.shapes {
            match shape {
                Shape::Block { x, y, color } => writeln!(
                    out,
                    r#"<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>"#,
                    x.start,
                    y.start,
                    x.len(),
                    y.len(),
                    hex(*color)
                )?,
                Shape::Text { x, y, text, color, bold } => writeln!(
                    out,
                    r#"<text x="{x}" y="{}" fill="{}"{}>{}</text>"#,
                    y + LINE_HEIGHT * 3 / 4,
                    hex(*color),
                    if *bold { r#" font-weight="bold""# } else { "" },
                    escaped(text)
                )?,
            }
        }
        writeln!(out, "</svg>")?;
        out.flush()
    }
}

fn hex([r, g, b]: Color) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Control characters are already spelt out; XML also forbids two that are no characters at all.
fn escaped(text: &str) -> String {
    let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
