//! Which bits of a VCD file's variables are read, and under which names.

use std::collections::HashMap;
use std::rc::Rc;

use crate::read::error::quoted;
use crate::read::{ReadError, ReadOptions, limits};

/// A wider vector holds data, not pins.
const WIDEST_BUS: u32 = 32;
const LISTED: usize = 3;

pub(super) struct Variable {
    pub code: String,
    pub width: u32,
    /// Such as `led` or `bus[7:0]`.
    pub reference: String,
    pub scopes: Rc<str>,
}

impl Variable {
    /// The name without its range, the index of the rightmost bit, and the step to the next.
    fn range(&self) -> (&str, i64, i64) {
        let stated = || {
            let (stem, range) = self.reference.strip_suffix(']')?.rsplit_once('[')?;
            let (left, right) = range.split_once(':')?;
            let (left, right): (i32, i32) = (left.trim().parse().ok()?, right.trim().parse().ok()?);
            Some((stem, right.into(), if left < right { -1 } else { 1 }))
        };
        stated().unwrap_or((&self.reference, 0, 1))
    }

    /// Whether it is one word of an array, such as `ram[12][7:0]`.
    pub fn is_memory(&self) -> bool {
        self.width > 1 && self.range().0.ends_with([']', ')'])
    }

    fn name(&self, bit: u32) -> String {
        let (stem, right, step) = self.range();
        match self.width {
            1 => self.reference.clone(),
            _ => format!("{stem}[{}]", right + step * i64::from(bit)),
        }
    }

    /// The bit that has this name, with or without its scopes.
    fn bit_named(&self, name: &str) -> Option<u32> {
        let (_, right, step) = self.range();
        let index = || name.strip_suffix(']')?.rsplit_once('[')?.1.parse::<i32>().ok();
        let bit = if self.width == 1 {
            0
        } else {
            u32::try_from((i64::from(index()?) - right) * step).ok()?
        };
        let own = name.strip_prefix(&*self.scopes).unwrap_or(name);
        (bit < self.width && self.name(bit).eq_ignore_ascii_case(own)).then_some(bit)
    }
}

pub(super) struct Signals<'a> {
    pub names: Vec<String>,
    /// For each name, its variable's code, and its place in a value counted from the right.
    pub bits: Vec<(&'a str, usize)>,
    /// Says which variables were left out.
    pub remark: Option<String>,
}

/// The channel that is asked for; or else the wires, and the buses too if the limit has room.
pub(super) fn select<'a>(
    variables: &'a [Variable],
    options: &ReadOptions,
) -> Result<Signals<'a>, ReadError> {
    let is_within = |it: &Variable, widest: u32| it.width <= widest && !it.is_memory();
    let bits = |widest| {
        variables
            .iter()
            .filter(|it| is_within(it, widest))
            .map(|it| u64::from(it.width))
            .sum::<u64>()
    };
    let most = limits::CHANNELS.most;
    let widest =
        [WIDEST_BUS, most as u32].into_iter().find(|&widest| (1..=most).contains(&bits(widest)));
    let (taken, left): (Vec<_>, Vec<_>) =
        variables.iter().partition(|it| is_within(it, widest.unwrap_or(1)));

    let bits: Vec<_> =
        taken.iter().flat_map(|&it| (0..it.width).map(move |bit| (it, bit))).collect();
    let mut names = names(&bits);
    let is_listed = |wanted: &String| names.contains(wanted);
    if let Some(wanted) = options.channel.as_ref().filter(|wanted| !is_listed(wanted))
        && let Some((variable, bit)) =
            variables.iter().find_map(|it| Some((it, it.bit_named(wanted)?)))
    {
        let scopes = if wanted.starts_with(&*variable.scopes) { &variable.scopes } else { "" };
        let names = vec![format!("{scopes}{}", variable.name(bit))];
        return Ok(Signals { names, bits: vec![(&variable.code, bit as usize)], remark: None });
    }

    let some: Vec<_> = left.iter().take(LISTED).map(|it| quoted(&it.reference)).collect();
    let more = if left.len() > LISTED {
        format!(" and {} more", left.len() - LISTED)
    } else {
        String::new()
    };
    let left_out = left.first().map(|first| {
        format!(
            "{}{more}; choose a bit with --channel, such as {}",
            some.join(", "),
            quoted(&first.name(0))
        )
    });
    if let Some(left_out) = left_out.as_ref().filter(|_| names.is_empty()) {
        return Err(ReadError::invalid(format!(
            "the file has only wide vectors and memories: {left_out}"
        )));
    }
    let selected = options.select(&names).map_err(|mut error| {
        if let ReadError::UnknownChannel { channels, .. } = &mut error {
            channels.extend(left.iter().map(|it| it.reference.clone()));
        }
        error
    })?;
    let remark = left_out.filter(|_| options.channel.is_none());
    Ok(Signals {
        names: selected.iter().map(|&index| std::mem::take(&mut names[index])).collect(),
        bits: selected
            .iter()
            .map(|&index| (&*bits[index].0.code, bits[index].1 as usize))
            .collect(),
        remark: remark.map(|list| format!("Vectors and memories that are left out: {list}.")),
    })
}

/// The names, with their scopes where a name alone would not tell them apart.
fn names(bits: &[(&Variable, u32)]) -> Vec<String> {
    let names: Vec<_> = bits.iter().map(|(variable, bit)| variable.name(*bit)).collect();
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for name in &names {
        *uses.entry(name).or_default() += 1;
    }
    let full = |(name, (variable, _)): (&String, &(&Variable, u32))| match uses[name.as_str()] {
        1 => name.clone(),
        _ => format!("{}{name}", variable.scopes),
    };
    names.iter().zip(bits).map(full).collect()
}
