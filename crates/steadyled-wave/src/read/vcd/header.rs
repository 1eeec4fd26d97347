//! The declarations at the top of a VCD file.

use std::rc::Rc;

use super::signals::Variable;
use super::words::Words;
use crate::read::error::quoted;
use crate::read::number::{Rate, with_unit};
use crate::read::{ReadError, limits};

/// Variables of these types hold numbers or text, not the levels of wires.
const NOT_WIRES: [&str; 8] =
    ["event", "integer", "parameter", "real", "realtime", "shortreal", "string", "time"];

#[derive(Default)]
pub(super) struct Header {
    /// The unit of time in femtoseconds.
    pub timescale: Option<u64>,
    /// The sample rate, which sigrok keeps in a comment.
    pub rate: Option<Rate>,
    /// The file is a recording of the virtual board.
    pub ours: bool,
    /// The variables that hold levels.
    pub variables: Vec<Variable>,
    memory_words: usize,
    /// The code of every variable, wire or not.
    pub codes: Vec<String>,
}

impl Header {
    pub fn parse(words: &mut Words) -> Result<Self, ReadError> {
        let mut header = Self::default();
        let mut scopes: Vec<String> = Vec::new();
        let mut path: Rc<str> = "".into();
        loop {
            if !words.advance()? {
                return Err(words.error("the file is cut short before $enddefinitions"));
            }
            match words.word() {
                "$enddefinitions" => return words.skip_command().map(|()| header),
                // Older versions of Migen do not end the declarations.
                word if word.starts_with('#') && !header.codes.is_empty() => {
                    words.step_back();
                    return Ok(header);
                }
                "$timescale" => header.timescale = Some(timescale(words)?),
                "$scope" => {
                    let name = arguments(words)?.get(1..).unwrap_or_default().join(" ");
                    scopes.push(name + ".");
                    path = scopes.concat().into();
                    limits::NAME_BYTES.check(path.len() as u64)?;
                }
                "$upscope" => {
                    scopes.pop();
                    path = scopes.concat().into();
                    words.skip_command()?;
                }
                "$var" => header.declare(words, &path)?,
                "$version" | "$comment" => header.note(words)?,
                // sigrok-cli prints this line before a converted file.
                "META" => _ = (words.advance()?, words.advance()?),
                word if word.starts_with('$') => words.skip_command()?,
                word => {
                    return Err(words.error(format!("{} is not a VCD declaration", quoted(word))));
                }
            }
        }
    }

    fn note(&mut self, words: &mut Words) -> Result<(), ReadError> {
        const ENOUGH: usize = 200;
        let mut note = String::new();
        while let Some(word) = words.argument()? {
            if note.len() < ENOUGH {
                note.extend([word, " "]);
            }
        }
        self.ours |= note.starts_with("steadyled ");
        if let Some((_, rate)) = note.split_once(" channels at ") {
            self.rate = Rate::parse(rate);
        }
        Ok(())
    }

    fn declare(&mut self, words: &mut Words, scopes: &Rc<str>) -> Result<(), ReadError> {
        let arguments = arguments(words)?;
        let [kind, width, code, reference @ ..] = &arguments[..] else {
            return Err(words.error("a $var needs a type, a width, a code and a name"));
        };
        let Ok(width) = width.parse::<u32>() else {
            return Err(words.error(format!("{} is not the width of a $var", quoted(width))));
        };
        self.codes.push(code.clone());
        let reference = reference.join(" ").replace(" [", "[");
        let variable = Variable { code: code.clone(), width, reference, scopes: scopes.clone() };
        self.memory_words += usize::from(variable.is_memory());
        limits::MEMORY_WORDS.check(self.memory_words as u64)?;
        limits::SIGNALS.check((self.codes.len() - self.memory_words) as u64)?;
        if width > 0 && !NOT_WIRES.contains(&kind.as_str()) {
            self.variables.push(variable);
        }
        Ok(())
    }
}

fn arguments(words: &mut Words) -> Result<Vec<String>, ReadError> {
    let (mut arguments, mut bytes) = (Vec::new(), 0);
    while let Some(word) = words.argument()? {
        bytes += word.len() as u64;
        limits::NAME_BYTES.check(bytes)?;
        arguments.push(word.to_owned());
    }
    Ok(arguments)
}

fn timescale(words: &mut Words) -> Result<u64, ReadError> {
    let text = arguments(words)?.join(" ");
    let femtos = with_unit(&text).and_then(|(number, unit)| {
        let thousands =
            ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&name| name == unit)?;
        Some((number * 1e3_f64.powi(thousands as i32)).round() as u64).filter(|&femtos| femtos > 0)
    });
    femtos.ok_or_else(|| words.error(format!("{} is not a timescale such as 1 ns", quoted(&text))))
}
