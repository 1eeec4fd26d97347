//! Reads a request's fields one by one, and keeps count of what could be done and what could not.

use core::fmt::Display;

use heapless::String;
use steadyled_net::{Failure, http::json::Value};

use super::values::{self, Dice, Wish};

/// A member of an object, which is not null.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub name: &'static str,
    pub value: Value<'a>,
}

pub struct Notes {
    pub dice: Dice,
    /// Whether any of the request has been carried out.
    pub has_acted: bool,
    /// What is wrong with the first value that could not be used.
    pub fault: Option<Failure>,
    /// The first field that stands for something that we do not have.
    lacking: Option<String<16>>,
}

impl Notes {
    pub fn new(dice: Dice) -> Self {
        Self { dice, has_acted: false, fault: None, lacking: None }
    }

    /// What to warn of.
    ///
    /// # Errors
    ///
    /// The reason, if something was asked and nothing could be done.
    pub fn verdict(self) -> Result<Option<Failure>, Failure> {
        let lack = |name| Failure::bad_request(format_args!("this device has no \"{name}\""));
        match self {
            Self { has_acted: true, fault, .. } => Ok(fault),
            Self { fault, lacking, .. } => fault.or(lacking.map(lack)).map_or(Ok(None), Err),
        }
    }

    pub fn fail(&mut self, failure: impl Into<Failure>) {
        self.fault.get_or_insert(failure.into());
    }

    pub fn refuse(&mut self, why: impl Display) {
        self.fail(Failure::bad_request(why));
    }

    pub fn lack(&mut self, name: &str) {
        self.lacking.get_or_insert(name.try_into().unwrap_or_default());
    }

    /// The members of `object` with these names, found in one pass. Those that are `passed_over` ask
    /// for nothing by themselves.
    pub fn pick<'a, const N: usize>(
        &mut self,
        object: Value<'a>,
        names: [&'static str; N],
        passed_over: &[&str],
    ) -> [Option<Given<'a>>; N] {
        let mut found = [None; N];
        for (key, value) in object.members().into_iter().flatten() {
            let key = values::text::<16>(key).unwrap_or_default();
            match names.iter().position(|&name| name == key) {
                _ if value.is_null() => {}
                Some(at) => found[at] = Some(Given { name: names[at], value }),
                None if passed_over.contains(&key.as_str()) => {}
                None => self.lack(&key),
            }
        }
        found
    }

    /// What `read` makes of a field that only says how another is meant.
    pub fn peek<'a, T>(
        &mut self,
        given: Option<Given<'a>>,
        must: impl Display,
        read: impl FnOnce(Value<'a>) -> Option<T>,
    ) -> Option<T> {
        let Given { name, value } = given?;
        let read = read(value);
        if read.is_none() {
            self.fail(Failure::field(name, must));
        }
        read
    }

    /// What `read` makes of a field, which the caller then carries out.
    pub fn read<'a, T>(
        &mut self,
        given: Option<Given<'a>>,
        must: impl Display,
        read: impl FnOnce(Value<'a>) -> Option<T>,
    ) -> Option<T> {
        self.peek(given, must, read).inspect(|_| self.has_acted = true)
    }

    pub fn object<'a>(&mut self, given: Option<Given<'a>>) -> Option<Value<'a>> {
        self.peek(given, "a JSON object", |value| value.members().map(|_| value))
    }

    pub fn switch(&mut self, given: Option<Given<'_>>, old: bool) -> Option<bool> {
        self.read(given, r#"true, false or "t""#, |value| values::switch(value, old))
    }

    pub fn set_switch(&mut self, given: Option<Given<'_>>, slot: &mut bool) {
        *slot = self.switch(given, *slot).unwrap_or(*slot);
    }

    pub fn level(&mut self, given: Option<Given<'_>>, old: u8) -> Option<u8> {
        let dice = self.dice;
        self.read(given, "0 to 255", |value| Wish::of(value)?.level(old, dice))
    }

    pub fn set_level(&mut self, given: Option<Given<'_>>, slot: &mut u8) {
        *slot = self.level(given, *slot).unwrap_or(*slot);
    }

    /// A place in a list of `count`.
    pub fn choice(&mut self, given: Option<Given<'_>>, old: u8, count: usize) -> Option<usize> {
        let dice = self.dice;
        let read = |value| Wish::of(value)?.choice(old, count, dice).map(usize::from);
        self.read(given, format_args!("0 to {}", count - 1), read)
    }
}

/// Whether a field that is only ever set is there and true.
pub fn is_set(given: Option<Given<'_>>) -> bool {
    given.and_then(|given| values::switch(given.value, false)).unwrap_or(false)
}
