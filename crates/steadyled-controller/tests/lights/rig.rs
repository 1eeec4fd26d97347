//! A controller with a flash and a strip, but no network.

use embassy_futures::block_on;
use embassy_time::{Duration, Instant};
use serde_json::Value;
use steadyled::{FlashGate, Rgbw, Rgbww};
use steadyled_controller::{
    change::{self, Outcome},
    controller::{Buffers, Controller},
    http::document::Document,
    lights,
    settings::Settings,
    store::Job,
};
use steadyled_net::{
    Failure,
    device::{Device, Identity},
    flash::{self, Gated, StrictFlash, Tear},
    http::response::Rest,
    layout::{self, Slot},
    program::{self, Program},
    storage::Storage,
};
use steadyled_sim::{AnyStrip, VirtualBoard};

pub type Flash = StrictFlash<Vec<u8>>;

const IDENTITY: Identity =
    Identity { random: |bytes| bytes.fill_with(|| fastrand::u8(..)), ..Identity::LAMP };

pub struct Rig {
    pub controller: Controller<'static>,
    pub flash: Flash,
    pub now: Instant,
    strip: AnyStrip<'static>,
}

impl Rig {
    /// A new device with so many LEDs, dark red at full brightness, that does not fade.
    pub fn new(leds: u16) -> Self {
        Self::with(|settings| settings.strip.leds = leds)
    }

    pub fn with(edit: impl FnOnce(&mut Settings)) -> Self {
        fastrand::seed(6);
        let mut bytes = vec![0; flash::SIZE];
        layout::cable_flash(&mut bytes, IDENTITY.chip);
        let mut rig = Self::boot(bytes);
        rig.set_up(edit);
        rig.post(r#"{"bri":255,"transition":0,"seg":{"col":["640000"]}}"#);
        rig.pixels();
        rig
    }

    pub fn boot(flash: Vec<u8>) -> Self {
        let device = Box::leak(Box::new(Device::new(IDENTITY)));
        let buffers = Box::leak(Box::new(Buffers::<8>::new()));
        let controller = Controller::new(device, IDENTITY.board.parse().unwrap(), buffers);
        let (board, config) = (
            &*Box::leak(Box::new(VirtualBoard::new(IDENTITY.chip))),
            Settings::default().strip_config(),
        );
        let strip = board.rmt_strip(4, config, Default::default(), vec![0; 8000].leak());
        let (flash, strip) = (StrictFlash::new(flash), strip.unwrap().into_any());
        let mut rig = Self { controller, flash, now: Instant::now(), strip };
        rig.open(async |controller, storage| program::load(device, controller, storage).await);
        rig.now = Instant::now() + Duration::from_secs(3600);
        rig
    }

    /// The device after a power cut.
    pub fn cut(&self) -> Self {
        Self::boot(self.flash.bytes().to_vec())
    }

    pub fn open<R>(
        &mut self,
        work: impl AsyncFnOnce(&Controller<'static>, &Storage<Gated<&mut Flash>>) -> R,
    ) -> R {
        let gate = FlashGate::new(|_| {});
        block_on(async {
            let flash = Gated::new(&mut self.flash, &gate);
            work(&self.controller, &Storage::open(flash, IDENTITY.chip, Slot::First).await).await
        })
    }

    pub fn set_up(&mut self, edit: impl FnOnce(&mut Settings)) {
        let (mut own, device) = (self.controller.settings.get(), self.controller.device);
        edit(&mut own);
        self.open(async |it, storage| it.save_settings(storage, &device.settings.get(), own).await)
            .unwrap();
    }

    pub fn save_state(&mut self) {
        let _ = self.open(async |it, storage| it.save_state(storage, &it.state()).await);
    }

    fn conclude(&mut self, outcome: Result<Outcome, Failure>) -> Result<Option<String>, String> {
        let Outcome { warning, edit, .. } = outcome.map_err(|why| why.to_string())?;
        if edit != Default::default() {
            self.run(Job::Edit(edit))?;
        }
        Ok(warning.map(|why| why.to_string()))
    }

    pub fn run(&mut self, job: Job) -> Result<(), String> {
        self.open(async |it, storage| it.do_job(job, storage).await).map_err(|why| why.to_string())
    }

    /// The warning, or the refusal.
    pub fn try_post(&mut self, body: &str) -> Result<Option<String>, String> {
        self.conclude(change::by_json(&self.controller, body.as_bytes(), self.now))
    }

    pub fn try_win(&mut self, query: &str) -> Result<Option<String>, String> {
        self.conclude(change::by_query(&self.controller, query.as_bytes(), self.now))
    }

    /// It gives the new state.
    #[track_caller]
    pub fn post(&mut self, body: &str) -> Value {
        assert_eq!(self.try_post(body), Ok(None), "{body}");
        self.state()
    }

    pub fn text(&self, document: Document) -> String {
        let (mut writing, mut text) = (document.into(), String::new());
        while self.controller.write_part(&mut writing, 0, &mut text).unwrap() == Rest::More {}
        text
    }

    pub fn read(&self, document: Document) -> Value {
        serde_json::from_str(&self.text(document)).unwrap()
    }

    pub fn state(&self) -> Value {
        self.read(Document::State)
    }

    /// Draws a frame. Its pixels come before the strip's brightness and the gamma.
    pub fn pixels(&mut self) -> Vec<Rgbw> {
        self.strip.reconfigure(self.controller.settings.get().strip_config()).unwrap();
        lights::draw(&self.controller, &mut self.strip, self.now).unwrap();
        (0..self.strip.leds()).map(|led| self.strip.pixel(led).unwrap()).collect()
    }

    pub fn first_with_both_whites(&mut self) -> Rgbww {
        self.pixels();
        self.strip.pixel_ww(0).unwrap()
    }

    pub fn reds(&mut self) -> Vec<u8> {
        self.pixels().iter().map(|pixel| pixel.r).collect()
    }

    pub fn brightness(&self) -> u8 {
        ((u32::from(self.controller.show.borrow().brightness(self.now)) + 128) / 257) as u8
    }

    /// Draws a frame every 100 ms at most, and gives the last.
    pub fn wait(&mut self, ms: u64) -> Vec<Rgbw> {
        for step in (0..ms).step_by(100).map(|done| 100.min(ms - done)) {
            self.now += Duration::from_millis(step);
            self.pixels();
        }
        self.pixels()
    }

    /// Cuts the power at each of `work`'s erases and writes, in every way, and checks the device that
    /// starts afterwards. It counts them.
    pub fn cut_everywhere(&self, work: impl Fn(&mut Self), mut check: impl FnMut(Self)) -> u32 {
        for changes in 0.. {
            for tear in Tear::ALL {
                let mut rig = self.cut();
                rig.flash.cut_power_after(changes, tear);
                work(&mut rig);
                if !rig.flash.restore_power() {
                    return changes;
                }
                check(rig.cut());
            }
        }
        unreachable!()
    }
}
