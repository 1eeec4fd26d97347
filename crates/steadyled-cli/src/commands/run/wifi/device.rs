//! The emulated board, with what lies outside the emulator: the cable, the bootloader and the file.

use std::net::Ipv4Addr;

use anyhow::{Context, Result};
use futures_lite::future::block_on;
use steadyled::FlashGate;
use steadyled_net::{
    boot::Bootloader,
    flash::{ERASED, Gated, SECTOR, SIZE, StrictFlash},
    layout::{self, Slot},
    settings::Credentials,
    wifi::{Radio, ScriptedRadio},
};
use steadyled_sim::emulator::{Emulator, Network, Security, WifiBoard};
use steadyled_wave::Picos;

use super::programs::Program;
use crate::{commands::run::args::RunArgs, files::flash::FlashFile};

pub struct Device<'a> {
    pub board: WifiBoard,
    args: &'a RunArgs,
    /// The first is the one that the cable brings.
    programs: &'a [Program],
    file: FlashFile,
}

impl<'a> Device<'a> {
    /// A device that has just been flashed by cable, and is switched off.
    pub fn new(args: &'a RunArgs, programs: &'a [Program], seed: u32) -> Result<Self> {
        let mut file = FlashFile::open(args.device.data.as_deref(), programs[0].firmware.chip())?;
        if args.device.setup {
            file.store(0, &vec![ERASED; SIZE])?;
        }
        let mut write = |address: u32, bytes: &[u8]| {
            let mut sectors = bytes.to_vec();
            sectors.resize(bytes.len().next_multiple_of(SECTOR as usize), ERASED);
            file.store(address as usize, &sectors)
        };
        write(layout::TABLE, &layout::table())?;
        write(layout::OTADATA.start, &vec![ERASED; layout::OTADATA.len()])?;
        write(Slot::First.range().start, &programs[0].image)?;

        let mut board = WifiBoard::new(file.bytes().to_vec(), networks()).with_seed(seed.into());
        let (faults, conditions) = (&mut board.air().faults, &args.conditions);
        faults.skip_tx_done_at_stop = conditions.skip_tx_done.is_some();
        faults.skip_tx_done_every = conditions.skip_tx_done.unwrap_or(0);
        faults.lose_share = f64::from(conditions.lose_frames.unwrap_or(0)) / 100.0;
        faults.lose_next = conditions.lose_first.unwrap_or(0);
        faults.refuse_joins = conditions.refuse_joins.unwrap_or(0);
        Ok(Self { board, args, programs, file })
    }

    /// Starts the image that the bootloader chooses.
    pub fn start(&mut self) -> Result<(Slot, &'a Program)> {
        let (chip, mut stored) = (self.programs[0].firmware.chip(), Ok(()));
        let store = |_, address: u32, bytes: &[u8]| {
            let result = self.file.store(address as usize, bytes);
            if stored.is_ok() {
                stored = result;
            }
        };
        let gate = FlashGate::new(|_| {});
        let mut flash = Gated::new(StrictFlash::with_hook(self.board.flash_mut(), store), &gate);
        let slot = block_on(Bootloader::Plain.choose(&mut flash, chip));
        stored?;
        let slot = slot?.context("the bootloader finds no whole image in either slot")?;

        let place = slot.range();
        let bytes = &self.board.flash()[place.start as usize..place.end as usize];
        let program =
            self.programs.iter().find(|program| program.is_in(bytes)).with_context(|| {
                format!(
                    "the image in ota_{} comes from none of the ELF files given, and the emulator \
                     needs its symbols; name its ELF file with --next",
                    slot as u8
                )
            })?;
        self.board.start(chip_with(program, self.args, self.board.now())?, place.start);
        Ok((slot, program))
    }

    /// Writes what the firmware has changed to the flash file.
    pub fn keep_flash(&mut self) -> Result<()> {
        let changes = self.board.take_flash_changes();
        changes.into_iter().try_for_each(|at| self.file.store(at.start, &self.board.flash()[at]))
    }
}

/// A chip that is about to run `program`, with the costs, stalls and inputs that the flags ask for.
pub fn chip_with(program: &Program, args: &RunArgs, now: Picos) -> Result<Emulator> {
    let chip =
        args.costs.apply(Emulator::new(&program.firmware)).with_stalls(args.stalls.stalls()?);
    args.inputs.connect(chip, now)
}

/// The networks of `steadyled serve`.
pub fn networks() -> Vec<Network> {
    let (scripted, mut networks) = (ScriptedRadio::NEIGHBOURHOOD, Vec::new());
    block_on(ScriptedRadio::new(scripted, Ipv4Addr::LOCALHOST).scan(|heard| {
        let Credentials { ssid, password } = scripted[networks.len()].credentials();
        let security = if heard.secured { Security::Wpa2 } else { Security::Open };
        networks.push(Network::new(&ssid, &password, heard.rssi, security));
    }));
    networks
}
