//! Reads the controller's part of the settings that the admin posts.

use core::str::FromStr;

use steadyled::ColorOrder;
use steadyled_net::{
    Failure,
    http::json::{Field, Value},
};

use crate::settings::{Corner, Grid, Matrix, MoreOutputs, Output, OutputKind, Settings};

/// What `fields` make of `old`. Whether they can work is for [`Settings::check`] to say.
pub fn parse<'a>(
    fields: impl Iterator<Item = Field<'a>>,
    old: &Settings,
) -> Result<Settings, Failure> {
    let (mut new, mut order, mut more_outputs) = (*old, None, None);
    for field in fields {
        let value = field.value;
        match field.name.as_str() {
            "lights_locked" => new.lights_locked = flag(&field)?,
            "pin" => new.strip.pin = pin(&field)?,
            "output" => {
                let output = OutputKind::from_id(field.text::<32>()?.as_bytes());
                new.strip.output = field.or(output, r#""spi" or "rmt""#)?;
            }
            "leds" => new.strip.leds = length(&field)?,
            "model" => new.strip.model = choice(&field)?,
            "order" => order = Some(choice(&field)?),
            "max_ma" => new.strip.max_ma = field.or(value.integer(), "whole milliamperes")?,
            "more_outputs" => more_outputs = Some(field),
            "matrix" if value.is_null() => new.matrix = None,
            "matrix" => new.matrix = Some(matrix(&field)?),
            "boot_preset" => new.boot_preset = field.or(value.integer(), "0 to 250")?,
            "first_universe" => new.first_universe = field.or(value.integer(), "1 to 63999")?,
            "artnet_universe" => new.artnet_universe = field.or(value.integer(), "0 to 32767")?,
            "universe_size" => new.universe_size = field.or(value.integer(), "510 or 512")?,
            "first_channel" => new.first_channel = field.or(value.integer(), "1 to 4294967295")?,
            _ => return Err(field.unknown()),
        }
    }
    let of_new_model = (new.strip.model != old.strip.model).then(|| new.strip.model.order());
    new.strip.order = order.or(of_new_model).unwrap_or(old.strip.order);
    if let Some(field) = more_outputs {
        new.more_outputs = outputs(&field, new.strip.order)?;
    } else if let Some(order) = of_new_model {
        new.more_outputs = old.more_outputs.all_in(order);
    }
    Ok(new)
}

fn outputs(list: &Field<'_>, usual: ColorOrder) -> Result<MoreOutputs, Failure> {
    const SHAPE: &str = "a list of objects that each have a pin and leds";
    let output = |item: Value<'_>| {
        let (mut its_pin, mut leds, mut order) = (None, None, usual);
        for field in list.or(item.fields(), SHAPE)? {
            match field.name.as_str() {
                "pin" => its_pin = Some(pin(&field)?),
                "leds" => leds = Some(length(&field)?),
                "order" => order = choice(&field)?,
                _ => return Err(field.unknown()),
            }
        }
        list.or(its_pin.zip(leds).map(|(pin, leds)| Output { pin, leds, order }), SHAPE)
    };
    list.or(list.value.items(), SHAPE)?.try_fold(MoreOutputs::NONE, |all, item| {
        list.or(all.and(output(item)?), format_args!("a list of {} at most", MoreOutputs::MOST))
    })
}

fn matrix(object: &Field<'_>) -> Result<Matrix, Failure> {
    const SHAPE: &str = "null, or an object that has a panel";
    let (mut panel, mut panels, mut odd_rows_turned) = (None, Grid::SINGLE, false);
    for field in object.or(object.value.fields(), SHAPE)? {
        match field.name.as_str() {
            "panel" => panel = Some(grid(&field)?),
            "panels" => panels = grid(&field)?,
            "odd_rows_turned" => odd_rows_turned = flag(&field)?,
            _ => return Err(field.unknown()),
        }
    }
    object.or(panel.map(|panel| Matrix { panel, panels, odd_rows_turned }), SHAPE)
}

fn grid(object: &Field<'_>) -> Result<Grid, Failure> {
    const SHAPE: &str = "an object that has a width and a height of 1 or more";
    let mut grid = Grid { width: 0, height: 0, ..Grid::SINGLE };
    for field in object.or(object.value.fields(), SHAPE)? {
        match field.name.as_str() {
            "width" => grid.width = field.or(field.value.integer(), "a whole number")?,
            "height" => grid.height = field.or(field.value.integer(), "a whole number")?,
            "start" => {
                let id = field.text::<32>()?;
                let corner = Corner::ALL.into_iter().find(|corner| corner.id() == id);
                grid.start =
                    field.or(corner, "top-left, top-right, bottom-left or bottom-right")?;
            }
            "vertical" => grid.vertical = flag(&field)?,
            "serpentine" => grid.serpentine = flag(&field)?,
            _ => return Err(field.unknown()),
        }
    }
    object.or((grid.width > 0 && grid.height > 0).then_some(grid), SHAPE)
}

fn flag(field: &Field<'_>) -> Result<bool, Failure> {
    field.or(field.value.boolean(), "true or false")
}

fn pin(field: &Field<'_>) -> Result<u8, Failure> {
    field.or(field.value.integer(), "a GPIO's number")
}

fn length(field: &Field<'_>) -> Result<u16, Failure> {
    field.or(field.value.integer(), "a strip's length")
}

fn choice<T: FromStr>(field: &Field<'_>) -> Result<T, Failure> {
    let choice = field.value.string::<32>().and_then(|id| id.parse().ok());
    field.or(choice, "one of those in /api/choices")
}
