//! Turns each function in LLVM's IR into a table of the names that it uses.
//!
//! The tables keep the same things alive as the code would, and LLVM can write them for Xtensa.

use std::collections::BTreeSet;
use std::fmt::Write;

use anyhow::{Context, Result};

pub fn in_place_of_functions(ir: &str) -> Result<String> {
    let (mut lines, mut rewritten) = (ir.lines(), String::new());
    while let Some(line) = lines.next() {
        if let Some(head) = line.strip_prefix("define ") {
            let body = lines.by_ref().take_while(|&line| line != "}");
            let table = table(head, body).with_context(|| format!("cannot read `{line}`"))?;
            writeln!(rewritten, "{table}")?;
        } else if !line.starts_with("target ") {
            writeln!(rewritten, "{line}")?;
        }
    }
    Ok(rewritten)
}

fn table<'a>(head: &str, body: impl Iterator<Item = &'a str>) -> Option<String> {
    let name = *names(head).first()?;
    let section = match head.split_once(" section \"") {
        Some((_, rest)) => rest.split_once('"')?.0.into(),
        None => format!(".text.{}", name.trim_matches(['@', '"'])),
    };
    let linkage = match head.split(' ').next()? {
        "internal" | "private" => "internal ",
        "weak" | "weak_odr" => "weak ",
        _ => "",
    };
    let used: BTreeSet<_> = body.flat_map(names).filter(|it| !it.starts_with("@llvm.")).collect();
    let entries: String = used.iter().flat_map(|name| [", ptr ", name]).collect();
    // The null gives every function an address of its own.
    let value = format!("[{} x ptr] [ptr null{entries}]", used.len() + 1);
    Some(format!("{name} = {linkage}constant {value}, section \"{section}\", align 4"))
}

/// The global names in a line, like `@main` and `@"a b"`. Strings, such as assembly, hold none.
fn names(mut line: &str) -> Vec<&str> {
    let past_quote = |text: &str| text[1..].find('"').map_or(text.len(), |at| at + 2);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.$-".contains(c);
    let mut names = Vec::new();
    while let Some(start) = line.find(['@', '"']) {
        line = &line[start..];
        let length = match line.strip_prefix('@') {
            Some(name) if name.starts_with('"') => 1 + past_quote(name),
            Some(name) => line.len() - name.trim_start_matches(is_plain).len(),
            None => past_quote(line),
        };
        if line.starts_with('@') {
            names.push(&line[..length]);
        }
        line = &line[length..];
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_function_keeps_its_section_and_what_it_uses() {
        let ir = r#"target triple = "mipsel"
@count = global i32 0
define internal void @"a b"(ptr %0) section ".rwtext" {
  call void asm "call0 @not_a_name", ""()
  call void @llvm.memset(ptr @count, ptr @"c d")
}
"#;
        let expected = r#"@count = global i32 0
@"a b" = internal constant [3 x ptr] [ptr null, ptr @"c d", ptr @count], section ".rwtext", align 4
"#;
        assert_eq!(super::in_place_of_functions(ir).unwrap(), expected);
    }
}
