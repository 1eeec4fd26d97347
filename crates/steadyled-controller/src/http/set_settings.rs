//! Reads the controller's part of the settings that the admin posts.

use core::str::FromStr;

use steadyled_net::{Failure, http::json::Field};

use crate::settings::{OutputKind, Settings};

/// What `fields` make of `old`. Whether they can work is for [`Settings::check`] to say.
pub fn parse<'a>(
    fields: impl Iterator<Item = Field<'a>>,
    old: &Settings,
) -> Result<Settings, Failure> {
    let (mut new, mut order) = (*old, None);
    for field in fields {
        let value = field.value;
        match field.name.as_str() {
            "lights_locked" => new.lights_locked = field.or(value.boolean(), "true or false")?,
            "pin" => new.strip.pin = field.or(value.integer(), "a GPIO's number")?,
            "output" => {
                let output = OutputKind::from_id(field.text::<32>()?.as_bytes());
                new.strip.output = field.or(output, r#""spi" or "rmt""#)?;
            }
            "leds" => new.strip.leds = field.or(value.integer(), "a strip's length")?,
            "model" => new.strip.model = choice(&field)?,
            "order" => order = Some(choice(&field)?),
            "max_ma" => new.strip.max_ma = field.or(value.integer(), "whole milliamperes")?,
            "first_universe" => new.first_universe = field.or(value.integer(), "1 to 63999")?,
            _ => return Err(field.unknown()),
        }
    }
    let of_new_model = (new.strip.model != old.strip.model).then(|| new.strip.model.order());
    new.strip.order = order.or(of_new_model).unwrap_or(old.strip.order);
    Ok(new)
}

fn choice<T: FromStr>(field: &Field<'_>) -> Result<T, Failure> {
    let choice = field.value.string::<32>().and_then(|id| id.parse().ok());
    field.or(choice, "one of those in /api/choices")
}
