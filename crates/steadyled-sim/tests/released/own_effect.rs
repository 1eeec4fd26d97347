//! The example of an effect of one's own.

use std::error::Error;

use steadyled::{
    Chip, Rgb, RmtConfig, StripConfig,
    effects::{Canvas, Effect, Params},
};
use steadyled_sim::{Stalls, VirtualBoard, VirtualStrip};
use steadyled_wave::{MICROSECOND, MILLISECOND};

const LEDS: usize = 50;
const PIN: u8 = 4;
const FRAME_MS: u64 = 20;
const SEED: u64 = 1;

/// Two dots that start at the ends, and cross once a second. It needs no `std`, so firmware can
/// use it as it is.
struct Crossing;

impl Effect for Crossing {
    fn draw(
        &self,
        canvas: Canvas<'_>,
        params: &Params,
        time_ms: u64,
    ) -> Result<(), steadyled::Error> {
        let width = canvas.width();
        let step = params.phase(time_ms, 1000).of(width);
        canvas.paint(
            |x, _y| if x == step || x == width - 1 - step { params.color() } else { Rgb::BLACK },
        )
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // The real driver, on a model of the chip whose CPU stops for up to 600 us at random times.
    let stalls = Stalls::random(SEED, 600 * MICROSECOND, 2 * MILLISECOND);
    let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
    let (config, mut pixels) = (StripConfig::new(LEDS), [0; 3 * LEDS]);
    let mut strip = board.rmt_strip(PIN, config, RmtConfig::new(), &mut pixels)?;
    let leds = VirtualStrip::new(config.model(), config.order(), LEDS);
    let params = Params::new().with_color(Rgb::RED);

    for frame in 0..LEDS {
        strip.draw(&Crossing, &params, frame as u64 * FRAME_MS)?;
        strip.refresh()?;
        board.sleep(FRAME_MS * MILLISECOND);

        // What LEDs on the pin would show now, decoded from the signal.
        let latches = leds.watch(&board.recording().pins[0]);
        let shown: Vec<_> = leds.colors(latches.last().ok_or("nothing was latched")?).collect();
        println!(
            "{}",
            String::from_iter(shown.iter().map(|&led| if led == [0; 4] { '.' } else { 'o' }))
        );

        let mut expected = [[0; 4]; LEDS];
        expected[frame] = [255, 0, 0, 0];
        expected[LEDS - 1 - frame] = [255, 0, 0, 0];
        assert_eq!(shown, expected, "frame {frame}");
    }

    let resends = strip.stats().resends;
    assert!(resends > 0, "no stall hit a frame, so this run says nothing about stalls");
    println!("Every frame was right, with {resends} resends.");
    Ok(())
}

#[test]
fn the_dots_cross_under_stalls() -> Result<(), Box<dyn Error>> {
    main()
}
