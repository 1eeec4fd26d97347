//! `steadyled demo`: a program or an effect, and the real driver, on the virtual board.

mod args;
mod catalog;
mod effect_args;
mod lanes;
mod matrix_args;

use anyhow::{Context, Result, anyhow, bail};
use steadyled::{
    Arrangement, BlockingOutput, ConfigError, Error, Lanes, Layout, Stats, Strip, StripConfig,
    effects::Builtin,
};
use steadyled_programs::{Host, Program, pulses};
use steadyled_sim::VirtualBoard;
use steadyled_wave::{Kind, Options};

pub use self::{args::DemoArgs, catalog::list};
use self::{args::OutputKind, catalog::Demo, effect_args::EffectArgs};
use crate::shared::report::{Channel, Finding, Power, Report};

/// Every edge is kept in memory, 16 bytes a bit.
const MOST_BYTES: usize = 750_000;

/// An effect has this program's pin, usual strip and frame rate.
const EFFECT_DEFAULTS: Program = Program::Rainbow;

pub fn run(demo: Demo, args: &DemoArgs) -> Result<Report> {
    if args.lanes.is_some() && !matches!(args.output, OutputKind::Lanes) {
        bail!("--lanes needs --output lanes");
    }
    let same_named_effect = demo.id().parse().ok().filter(|_| args.effect_args.is_given());
    match same_named_effect.map_or(demo, Demo::Effect) {
        Demo::Strip(program) => run_strip(program, None, args),
        Demo::Effect(effect) => run_strip(EFFECT_DEFAULTS, Some(effect), args),
        Demo::Pulses => run_pulses(args),
    }
}

fn run_pulses(args: &DemoArgs) -> Result<Report> {
    let (board, strip) = (args.board, &args.strip);
    let names_strip = strip.is_given();
    if names_strip || args.gains.is_some() || !matches!(args.output, OutputKind::Rmt) {
        bail!("pulses drives no strip; leave out --leds, --order, --model and --output");
    }
    if args.effect_args.is_given() {
        bail!("pulses is no effect; leave out the effect options");
    }
    args.save.refuse_gif()?;
    let virtual_board = VirtualBoard::new(board.chip()).with_stalls(args.stalls.stalls()?);
    let mut sender = virtual_board
        .pulse_sender(pulses::PIN, pulses::CONFIG, vec![0; pulses::BUFFER_LEN].leak())
        .with_context(|| format!("{board} cannot send these pulses"))?;
    let outcome = pulses::run_on(
        virtual_board.chip(),
        &mut sender,
        &mut &virtual_board,
        args.frames.or(Some(1)),
    );

    let title = format!("pulses on a virtual {board} ({}){}", board.chip(), args.stalls.describe());
    let mut report = Report::raw(title, virtual_board.recording());
    report.findings.extend(outcome.err().map(|error| Finding::refresh_failed(1, error)));
    Ok(report)
}

/// Runs `program`, or `effect` in its place.
fn run_strip(program: Program, effect: Option<Builtin>, args: &DemoArgs) -> Result<Report> {
    let board = args.board;
    let (matrix, count) = (args.effect_args.matrix.arrangement()?, lanes::count(args));
    let lane = strip_config(program, args, matrix.map(|it| it.end().div_ceil(count.max(1))));
    let lanes = Lanes::repeat(lane, count);
    let config = lanes.strip();
    let frames = frames(program, args, &config)?;

    let virtual_board = VirtualBoard::new(board.chip()).with_stalls(args.stalls.stalls()?);
    let mut pixels = vec![0; config.buffer_len()];
    let (pin, rmt) = (program.pin(board), board.rmt_config());
    let pins = if matches!(args.output, OutputKind::Lanes) {
        lanes::pins(board, &lanes)
    } else {
        vec![pin]
    };
    let pulled_up = pins.iter().copied().filter(|_| config.idles_high());
    let virtual_board = pulled_up.fold(virtual_board, VirtualBoard::with_pull_up);
    let run = Run {
        program,
        effect,
        effect_args: &args.effect_args,
        matrix,
        board: &virtual_board,
        frames,
    };
    // DMA needs a buffer that is never freed, and the process runs one demo.
    let frame = |words| vec![0; words].leak();
    let (result, through) = match args.output {
        OutputKind::Rmt => {
            let strip = virtual_board.rmt_strip(pin, config, rmt, &mut pixels);
            (strip.and_then(|strip| run.on(strip)), "")
        }
        OutputKind::RmtDma => {
            // The board chooses the clock, but only this channel and block have DMA.
            let channel = board.chip().facts().rmt.dma_channel;
            let rmt = channel.map_or(rmt, |channel| rmt.with_channel(channel)).with_blocks(1);
            let frame = frame(config.rmt_dma_words());
            let strip = virtual_board.rmt_dma_strip(pin, config, rmt, &mut pixels, frame);
            (strip.and_then(|strip| run.on(strip)), " through RMT with DMA")
        }
        OutputKind::Spi => {
            let strip =
                virtual_board.spi_strip(pin, config, &mut pixels, frame(config.spi_words()));
            (strip.and_then(|strip| run.on(strip)), " through SPI")
        }
        OutputKind::Lanes => {
            let frame = frame(lanes.frame_words(board.chip()));
            let strip = virtual_board.lanes_strip(&pins, lanes, &mut pixels, frame);
            (strip.and_then(|strip| run.on(strip)), " through lanes")
        }
    };
    let Finished { outcome, stats, power, meant } = result.map_err(|error| match error {
        // Here the buffer's address says nothing.
        ConfigError::OutOfDmaReach { .. } => anyhow!(
            "{board} cannot drive this strip: the encoded frame of {} LEDs is larger than its RAM",
            config.leds()
        ),
        ConfigError::LaneCount { lanes, .. } => {
            anyhow!("{board} cannot drive this strip: {error}{}", lanes::other_board(lanes))
        }
        error => anyhow!("{board} cannot drive this strip: {error}"),
    })?;

    let (chip, stalls) = (board.chip(), args.stalls.describe());
    let name = effect.map_or(program.to_string(), |effect| format!("The {} effect", effect.id()));
    let title = format!("{name} on a virtual {board} ({chip}){through}{stalls}");
    let options = Options::default().with_model(config.model()).with_order(config.order());
    let mut report = Report::new(title, virtual_board.recording(), options, Some(lane.leds()));
    let power = power.map(|power| Power { lanes: report.channels.len(), ..power });
    for (index, channel) in report.channels.iter_mut().enumerate() {
        (channel.driver, channel.power, channel.matrix) = (Some(stats), power, matrix);
        let own = meant
            .iter()
            .filter_map(|frame| frame.chunks(lane.leds() * lane.pixel_bytes()).nth(index));
        if carries_only(channel, own) {
            // The judge sees only the wire, where an effect can repeat itself by chance.
            channel.findings.retain(|finding| finding.kind != Kind::ReplayedBlock.id());
        }
    }
    let channel = report.channels.first_mut().context("the virtual board recorded no pin")?;
    if let Err(error) = outcome {
        channel.findings.insert(0, Finding::refresh_failed(stats.failures as usize, error));
    }
    Ok(report)
}

/// Whether each frame on the wire is one of `meant` or the start of one, in their order.
fn carries_only<'a>(channel: &Channel, meant: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut meant = meant.peekable();
    channel.analysis.frames.iter().all(|frame| {
        while meant.next_if(|bytes| !bytes.starts_with(channel.options.pixels(frame))).is_some() {}
        meant.peek().is_some()
    })
}

struct Run<'a> {
    program: Program,
    effect: Option<Builtin>,
    effect_args: &'a EffectArgs,
    matrix: Option<&'a dyn Arrangement>,
    board: &'a VirtualBoard,
    frames: u32,
}

struct Finished {
    /// The first refresh that failed.
    outcome: Result<(), Error>,
    stats: Stats,
    power: Option<Power>,
    /// An effect's frames, as they left the pipeline.
    meant: Vec<Vec<u8>>,
}

impl Run<'_> {
    fn on(mut self, mut strip: Strip<'_, impl BlockingOutput>) -> Result<Finished, ConfigError> {
        if let Some(effect) = self.effect {
            return self.animate(effect, strip);
        }
        let outcome = self.program.run(&mut strip, &mut self.board, Some(self.frames));
        Ok(Finished { outcome, stats: strip.stats(), power: None, meant: Vec::new() })
    }

    fn animate(
        mut self,
        effect: Builtin,
        strip: Strip<'_, impl BlockingOutput>,
    ) -> Result<Finished, ConfigError> {
        let wire = vec![0; strip.config().buffer_len()].leak();
        let mut strip = strip.with_pipeline(self.effect_args.pipeline(), wire)?;
        let (line, params) = (Layout::line(strip.leds()), self.effect_args.params());
        let layout = self.matrix.unwrap_or(&line);
        let (mut outcome, mut estimated_ma, start) = (Ok(()), 0, self.board.now_us());
        let (mut due, mut meant) = (start, Vec::new());
        for _ in 0..self.frames {
            self.board.sleep_until_us(due);
            let drawn = strip.draw_on(layout, &effect, &params, (due - start) / 1000);
            outcome = outcome.and(drawn.and_then(|()| strip.refresh()));
            meant.push(strip.corrected_bytes().to_vec());
            estimated_ma = estimated_ma.max(strip.estimated_ma());
            due = self.board.now_us().max(due + self.program.frame_us());
        }
        let power = Some(Power { estimated_ma, max_ma: self.effect_args.max_ma, lanes: 1 });
        Ok(Finished { outcome, stats: strip.stats(), power, meant })
    }
}

/// `leds` is the length that a matrix needs.
fn strip_config(program: Program, args: &DemoArgs, leds: Option<usize>) -> StripConfig {
    let usual = program.strip_config(args.board);
    let config = usual.with_leds(leds.or(args.strip.leds.map(usize::from)).unwrap_or(usual.leds()));
    // Another part brings its own order, in place of the one of the board's LED.
    let config = match args.strip.model {
        Some(model) if model.order() != usual.model().order() => {
            config.with_model(model).with_order(model.order())
        }
        Some(model) => config.with_model(model),
        None => config,
    };
    let config = args.gains.map_or(config, |gains| config.with_gains(gains));
    args.strip.order.map_or(config, |order| config.with_order(order))
}

fn frames(program: Program, args: &DemoArgs, config: &StripConfig) -> Result<u32> {
    let (leds, most) = (config.leds(), (MOST_BYTES / config.buffer_len().max(1)).max(1) as u32);
    match args.frames {
        // The clear, then red, off, green, off.
        None if program == Program::Blink => Ok(5),
        None => Ok(most.min(150)),
        Some(frames) if frames <= most => Ok(frames),
        Some(frames) => bail!(
            "{frames} frames of {leds} LEDs are more than the {MOST_BYTES} bytes that a demo \
             records; use --frames {most} or fewer"
        ),
    }
}
