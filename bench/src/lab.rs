//! Links and measures each subject once, when a section first asks.

use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use anyhow::{Result, ensure};

use crate::cost::{self, Cache, Cost};
use crate::image::Image;
use crate::scene_costs::{self, SceneCosts};
use crate::stalls;
use crate::subject::{Driver, Subject};

#[derive(Default)]
pub struct Lab {
    drivers: Vec<Driver>,
    images: HashMap<Subject, Rc<Image>>,
    costs: HashMap<(Subject, Cache), Rc<Cost>>,
    longest_stalls: HashMap<(Subject, Cache), u64>,
    scene_costs: Option<SceneCosts>,
}

/// By how many bytes the deepest stack may differ with where an interrupt happens to land.
const STACK_JITTER: u32 = 512;

/// RAM as a line through its values at two lengths.
pub struct Ram {
    pub per_led: f64,
    pub fixed: f64,
}

impl Lab {
    pub fn new(drivers: Vec<Driver>) -> Self {
        Self { drivers, ..Self::default() }
    }

    pub fn has(&self, driver: Driver) -> bool {
        self.drivers.contains(&driver)
    }

    /// Each chosen driver with its defaults.
    pub fn subjects(&self) -> Vec<Subject> {
        self.drivers.iter().copied().map(Subject::new).collect()
    }

    /// Those that drive one strip, each followed by its double-buffered form.
    pub fn subjects_and_doubled(&self) -> Vec<Subject> {
        self.subjects()
            .into_iter()
            .filter(|it| it.driver.lanes() == 1)
            .flat_map(|it| [Some(it), it.doubled()])
            .flatten()
            .collect()
    }

    pub fn image(&mut self, subject: Subject) -> Result<Rc<Image>> {
        once(&mut self.images, subject, || Image::link(subject).map(Rc::new))
    }

    pub fn cost(&mut self, subject: Subject, cache: Cache) -> Result<Rc<Cost>> {
        let image = self.image(subject)?;
        once(&mut self.costs, (subject, cache), || cost::measure(&image, cache).map(Rc::new))
    }

    pub fn longest_stall_us(&mut self, subject: Subject, cache: Cache) -> Result<u64> {
        let image = self.image(subject)?;
        once(&mut self.longest_stalls, (subject, cache), || stalls::longest_harmless(&image, cache))
    }

    pub fn scene_costs(&mut self) -> Result<&SceneCosts> {
        let costs = self.scene_costs.take().map_or_else(scene_costs::measure, Ok)?;
        Ok(self.scene_costs.insert(costs))
    }

    /// The same, if a section has asked for them.
    pub fn known_scene_costs(&self) -> Option<&SceneCosts> {
        self.scene_costs.as_ref()
    }

    pub fn ram(&mut self, subject: Subject) -> Result<Ram> {
        let stack = self.cost(subject, Cache::Warm)?.stack_bytes;
        let other = self.cost(subject.long(), Cache::Warm)?.stack_bytes;
        ensure!(
            stack.abs_diff(other) <= STACK_JITTER,
            "the stack of {subject} grows with its length"
        );
        let short = self.image(subject)?.data_bytes as f64;
        let long = self.image(subject.long())?.data_bytes as f64;
        let per_led =
            (long - short) / (subject.long().all_leds() as f64 - subject.all_leds() as f64);
        Ok(Ram { per_led, fixed: short + f64::from(stack) - per_led * subject.all_leds() as f64 })
    }
}

fn once<K: Eq + Hash, T: Clone>(
    known: &mut HashMap<K, T>,
    key: K,
    find: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if let Some(value) = known.get(&key) {
        return Ok(value.clone());
    }
    let value = find()?;
    known.insert(key, value.clone());
    Ok(value)
}
