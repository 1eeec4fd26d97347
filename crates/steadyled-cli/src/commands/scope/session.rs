//! The view in a live terminal, which is put back however the command ends.

use std::{
    io::{self, BufWriter, Write},
    panic,
};

use crossterm::{
    cursor::{Hide, MoveTo, Show},
    event::{self, Event, KeyEventKind},
    execute, queue,
    terminal::{
        self, BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate,
        EnterAlternateScreen, LeaveAlternateScreen,
    },
};

use super::{keys::Keys, screen};
use crate::render::scope::view::View;

pub fn run(view: &mut View<'_>, color: bool) -> io::Result<()> {
    #[cfg(unix)]
    restore_on_signals()?;
    // Before the message, which would vanish with the alternate screen.
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        restore(&mut io::stdout());
        report_panic(info);
    }));

    terminal::enable_raw_mode()?;
    let outcome =
        execute!(io::stdout(), EnterAlternateScreen, Hide).and_then(|()| interact(view, color));
    restore(&mut io::stdout());
    outcome
}

fn interact(view: &mut View<'_>, color: bool) -> io::Result<()> {
    let mut keys = Keys::default();
    loop {
        draw(view, &keys, color)?;
        // Any other event, such as a resize, only needs the redraw.
        if let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
            && !keys.press(view, key)
        {
            return Ok(());
        }
    }
}

fn draw(view: &View<'_>, keys: &Keys, color: bool) -> io::Result<()> {
    // A serial console may not know its size.
    let known = terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0);
    let (width, height) = known.unwrap_or((80, 24));
    let mut out = BufWriter::new(io::stdout().lock());
    queue!(out, BeginSynchronizedUpdate)?;
    for (y, row) in (0..height).zip(screen::interactive(view, keys, width.into(), height.into())) {
        queue!(out, MoveTo(0, y), Clear(ClearType::CurrentLine))?;
        out.write_all(row.render(usize::from(width) - 1, color).as_bytes())?;
    }
    execute!(out, EndSynchronizedUpdate)
}

fn restore(out: &mut impl Write) {
    // These fail only when the terminal is gone.
    let _ = execute!(out, Show, LeaveAlternateScreen);
    let _ = terminal::disable_raw_mode();
}

#[cfg(unix)]
fn restore_on_signals() -> io::Result<()> {
    use signal_hook::{
        consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM},
        iterator::Signals,
        low_level::emulate_default_handler,
    };

    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            // The lock keeps the view from drawing again.
            let mut out = io::stdout().lock();
            restore(&mut out);
            let _ = emulate_default_handler(signal);
        }
    });
    Ok(())
}
