//! The LED parts that we know, one table row each.

use core::{fmt, str::FromStr};

use crate::led::{ColorOrder, LedCurrent, Timing, Window};

/// The bits in one channel of a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Depth {
    /// One byte a channel.
    Bits8,
    /// Two bytes a channel, high byte first.
    Bits16,
}

impl Depth {
    /// The bytes in one channel.
    pub const fn bytes(self) -> usize {
        match self {
            Depth::Bits8 => 1,
            Depth::Bits16 => 2,
        }
    }
}

/// Every preset waits this long: parts sold under one name need anything from 50 to 300 us.
const RESET_US: u32 = 300;

/// Shared by the Worldsemi parts of the V5 generation.
const V5: Window = Window::new([(220, 380), (580, 1000), (580, 1000), (580, 1000)], 1250, 280);
const SK6812: Window = Window::new([(150, 450), (750, 1050), (450, 750), (450, 750)], 0, 80);
/// The Titan parts give the pulses, and a bit of 1.25 to 2.5 us.
const TM1814: Window = Window::new([(310, 410), (840, 2190), (650, 1000), (250, 1850)], 1250, 200);
const APA106: Window = Window::new([(200, 500), (1210, 1510), (1210, 1510), (200, 500)], 0, 50);
/// Only typical high times are known, so they get the tolerance of a custom timing.
const UCS8904: Window = Window::new([(325, 475), (850, 5000), (775, 925), (400, 5000)], 1250, 48);

struct Row {
    id: &'static str,
    name: &'static str,
    order: ColorOrder,
    depth: Depth,
    preset_ns: [u32; 4],
    window: Window,
    current: LedCurrent,
}

macro_rules! models {
    ($($(#[$attr:meta])* $variant:ident:
        $id:literal, $name:literal, $order:ident, $depth:ident,
        $channel_ua:literal + $idle_ua:literal uA, $preset:expr, $window:expr;)*) => {
        /// An LED part. It sets the timing, and the usual colour order and depth.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Model {
            $($(#[$attr])* $variant,)*
        }

        impl Model {
            /// Every model.
            pub const ALL: &[Model] = &[$(Model::$variant),*];

            // An array stays in flash; esp-hal would copy the tables of a `match` into RAM.
            const ROWS: &[Row] = &[$(Row {
                id: $id,
                name: $name,
                order: ColorOrder::$order,
                depth: Depth::$depth,
                preset_ns: $preset,
                window: $window,
                current: LedCurrent::new($channel_ua, $idle_ua),
            }),*];

            const fn row(self) -> &'static Row {
                &Self::ROWS[self as usize]
            }
        }
    };
}

models! {
    /// The original six-pin WS2812.
    Ws2812: "ws2812", "WS2812", GRB, Bits8, 20_000 + 1_000 uA,
        [350, 900, 700, 550],
        Window::new([(200, 500), (650, 950), (550, 850), (450, 750)], 0, 50);
    /// The classic WS2812B, with the timing that most drivers quote.
    Ws2812b: "ws2812b", "WS2812B", GRB, Bits8, 16_000 + 1_000 uA,
        [400, 850, 800, 450],
        Window::new([(250, 550), (700, 1000), (650, 950), (300, 600)], 0, 50);
    /// The WS2812B sold today. Its preset lies in the classic part's window too.
    Ws2812bV5: "ws2812b-v5", "WS2812B-V5", GRB, Bits8, 12_000 + 600 uA,
        [300, 950, 650, 600], V5;
    /// The WS2811 at 800 kHz.
    Ws2811: "ws2811", "WS2811", RGB, Bits8, 16_500 + 300 uA,
        [300, 950, 650, 600], V5;
    /// The old WS2811 at 400 kHz.
    Ws2811Slow: "ws2811-400", "WS2811 (400 kHz)", RGB, Bits8, 20_000 + 1_000 uA,
        [500, 2000, 1200, 1300],
        Window::new([(350, 650), (1850, 2150), (1050, 1350), (1150, 1450)], 0, 50);
    /// The WS2813B-V5. Its preset lies in the older part's window too.
    Ws2813: "ws2813", "WS2813", GRB, Bits8, 16_000 + 600 uA,
        [325, 925, 750, 600], V5;
    /// The 12 V WS2815.
    Ws2815: "ws2815", "WS2815", GRB, Bits8, 15_000 + 2_100 uA,
        [300, 950, 850, 400],
        Window::new([(220, 380), (580, 1600), (580, 1600), (220, 420)], 1250, 280);
    /// The 12 V WS2815B, which wants a longer low time than the WS2815.
    Ws2815b: "ws2815b", "WS2815B", GRB, Bits8, 12_000 + 2_000 uA,
        [300, 950, 625, 625],
        Window::new([(220, 380), (900, 5000), (580, 840), (600, 5000)], 1250, 280);
    /// The SK6812 without white. Its preset lies in the windows of old and new parts.
    Sk6812: "sk6812", "SK6812", GRB, Bits8, 13_000 + 1_000 uA,
        [300, 950, 650, 600], SK6812;
    /// The SK6812 with white. Strips take GRBW, although the datasheet prints RGBW.
    Sk6812Rgbw: "sk6812-rgbw", "SK6812 RGBW", GRBW, Bits8, 13_000 + 1_000 uA,
        [300, 950, 650, 600], SK6812;
    /// The WS2814, with white. The WS2814A takes [`ColorOrder::WRGB`].
    Ws2814: "ws2814", "WS2814", RGBW, Bits8, 16_500 + 1_000 uA,
        [300, 950, 650, 600], V5;
    /// The WS2816, with 16 bits a channel.
    Ws2816: "ws2816", "WS2816", GRB, Bits16, 20_000 + 1_000 uA,
        [275, 975, 650, 600],
        Window::new([(200, 320), (800, 1200), (520, 800), (480, 1000)], 1250, 280);
    /// A part that is not known exactly. It has the V5's timing, which suits the classic WS2812B,
    /// the WS2812 and the SK6812 too, and the currents of the hungriest of them.
    #[default]
    Ws2812bAny: "ws2812b-any", "WS2812B (any)", GRB, Bits8, 20_000 + 1_000 uA,
        [300, 950, 650, 600], V5;
    /// The WS2805, with warm and cold white.
    Ws2805: "ws2805", "WS2805", RGBWC, Bits8, 12_000 + 600 uA,
        [300, 950, 650, 600], V5;
    /// The FW1906. Of its six channels, strips use five, in the order that NeoPixelBus gives.
    Fw1906: "fw1906", "FW1906", GRBCWX, Bits8, 18_000 + 3_000 uA,
        [360, 890, 720, 530],
        Window::new([(320, 400), (710, 2180), (640, 800), (310, 1860)], 1110, 200);
    /// The SM16825E, with warm and cold white in 16 bits, and gains in a trailer.
    ///
    /// It has the SM16703P's windows and the SM16824E's typical times, as FastLED's tracker quotes
    /// them, with a bit of 1.25 us to stay off their edges. The frame and currents are NeoPixelBus's.
    Sm16825: "sm16825", "SM16825", RGBWC, Bits16, 10_200 + 1_000 uA,
        [300, 950, 900, 350],
        Window::new([(200, 400), (800, 5000), (800, 1000), (200, 5000)], 1250, 200);
    /// The TM1814, with white. It idles high, and has gains in a header.
    Tm1814: "tm1814", "TM1814", WRGB, Bits8, 18_000 + 2_800 uA,
        [360, 890, 720, 530], TM1814;
    /// The TM1914. It idles high, and has a header.
    Tm1914: "tm1914", "TM1914", RGB, Bits8, 18_000 + 1_200 uA,
        [360, 890, 720, 530], TM1814;
    /// The TM1829. It idles high, and a pixel's first channel ends at 254.
    Tm1829: "tm1829", "TM1829", RGB, Bits8, 41_000 + 3_000 uA,
        [300, 950, 800, 450],
        Window::new([(150, 450), (750, 5000), (600, 1000), (200, 5000)], 1200, 140);
    /// The APA106, at 580 kHz, by NeoPixelBus and by its datasheet as a third party quotes it.
    Apa106: "apa106", "APA106", RGB, Bits8, 20_000 + 1_000 uA,
        [350, 1360, 1360, 350], APA106;
    /// The PL9823, with the APA106's timing. That suits what cpldcpu measured on the part: a 0 up to
    /// 600 ns, and a 1 from 625.
    Pl9823: "pl9823", "PL9823", RGB, Bits8, 20_000 + 1_000 uA,
        [350, 1360, 1360, 350], APA106;
    /// The UCS8903, with 16 bits a channel, and the UCS8904's timing.
    Ucs8903: "ucs8903", "UCS8903", RGB, Bits16, 17_000 + 1_000 uA,
        [400, 850, 850, 400], UCS8904;
    /// The UCS8904, with white and 16 bits a channel. The text of its sheet has no timing, so it has
    /// the typical times that are published for the UCS8904B.
    Ucs8904: "ucs8904", "UCS8904", RGBW, Bits16, 17_000 + 1_000 uA,
        [400, 850, 850, 400], UCS8904;
    /// The SK6812 whose three LEDs are all white. It shows a colour's brightest channel. Its own sheet
    /// allows a bit of 900 ns, and those of other SK6812s do not.
    Sk6812White: "sk6812-white", "SK6812 white", WWW, Bits8, 12_000 + 300 uA,
        [300, 950, 650, 600],
        Window::new([(200, 350), (550, 5000), (550, 1200), (200, 5000)], 1200, 80);
}

impl Model {
    /// The name on command lines and in settings, such as `ws2812b-v5`.
    pub const fn id(self) -> &'static str {
        self.row().id
    }

    /// The colour order that this part usually has.
    pub const fn order(self) -> ColorOrder {
        self.row().order
    }

    /// The bits in one channel.
    pub const fn depth(self) -> Depth {
        self.row().depth
    }

    /// The timing that we send.
    pub const fn timing(self) -> Timing {
        let [t0h, t0l, t1h, t1l] = self.row().preset_ns;
        Timing::new(t0h, t0l, t1h, t1l, RESET_US)
    }

    /// What one LED draws: by the datasheet, or 20 mA a channel and 1 mA idle where that is silent.
    pub const fn current(self) -> LedCurrent {
        self.row().current
    }

    /// What the datasheet allows. Where it gives a bit's length, the low times follow from that, and
    /// 5000 ns stands for no limit.
    pub const fn window(self) -> Window {
        self.row().window
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.row().name)
    }
}

impl FromStr for Model {
    type Err = UnknownModel;

    fn from_str(text: &str) -> Result<Self, UnknownModel> {
        let named = |model: &Model| model.id().eq_ignore_ascii_case(text);
        Self::ALL.iter().copied().find(named).ok_or(UnknownModel)
    }
}

/// The text is the [`Model::id`] of no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct UnknownModel;

impl fmt::Display for UnknownModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unknown LED model; choose one of:")?;
        Model::ALL.iter().try_for_each(|model| write!(f, " {}", model.id()))
    }
}

impl core::error::Error for UnknownModel {}
