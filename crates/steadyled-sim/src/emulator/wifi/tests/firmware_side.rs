//! Plays esp-radio and its OS for the stand-in, without running any instruction.

use std::collections::BTreeMap;

use steadyled_wave::MILLISECOND;

use crate::emulator::cpu::{A0, RA, SP};
use crate::emulator::tests::{elf, words};
use crate::emulator::wifi::blob::{Blob, Context};
use crate::emulator::wifi::entries::Entries;
use crate::emulator::{Air, Cause, Emulator, Firmware, Network};

const BLOB: u32 = 0x4200_0000;
const NAMES: &str = "init_internal set_mode start stop set_config get_config connect_internal \
    disconnect_internal scan_start scan_get_ap_num scan_get_ap_record set_country sta_get_rssi \
    set_tx_done_cb internal_reg_rxcb internal_tx internal_free_rx_buffer set_promiscuous";

/// The OS table's function number N is at this address + 4 N. Ours follow.
const FUNCTIONS: u32 = 0x4039_0000;
const TX_DONE: u32 = 200;
const RECEIVE: u32 = 201;
const CALLER: u32 = 203;
pub const TABLE: u32 = 0x3fc8_1000;
/// For what the arguments point to.
pub const DATA: u32 = 0x3fc8_2000;
const MAIN_STACK: u32 = 0x3fc8_4000;
const TASK_STACK: u32 = 0x3fc8_5000;
const HEAP: u32 = 0x3fc9_0000;

pub const RX_BUFFERS: usize = 3;
pub const TX_BUFFERS: usize = 4;

pub struct FirmwareSide {
    chip: Emulator,
    entries: Entries,
    pub blob: Blob,
    pub air: Air,
    /// The sleeping task's registers, and where it goes on.
    task: Option<([u32; 32], u32)>,
    pub heap_size: u32,
    /// Sizes by address.
    pub allocations: BTreeMap<u32, u32>,
    /// Each event's number and data.
    pub events: Vec<(u32, Vec<u8>)>,
    /// Each tx-done's status.
    pub done: Vec<bool>,
    /// Each frame's interface, handle and bytes.
    pub received: Vec<(u32, u32, Vec<u8>)>,
}

impl FirmwareSide {
    pub fn new(networks: Vec<Network>) -> Self {
        let names: Vec<_> =
            NAMES.split_whitespace().map(|name| format!("esp_wifi_{name}")).collect();
        let symbols: Vec<_> =
            (0..).zip(&names).map(|(n, name)| (&name[..], BLOB + 4 * n, 4)).collect();
        let nops = words(&[0x13; 32]);
        let mut chip = Emulator::new(&Firmware::parse(&elf(BLOB, &nops, &symbols)).unwrap());
        let table: Vec<_> = (0..64).map(|n| if n == 0 { 9 } else { FUNCTIONS + 4 * n }).collect();
        chip.memory.place(TABLE, &words(&table));
        Self {
            entries: Entries::install(&mut chip),
            chip,
            blob: Blob::default(),
            air: Air::new(networks),
            task: None,
            heap_size: 20_000,
            allocations: BTreeMap::new(),
            events: Vec::new(),
            done: Vec::new(),
            received: Vec::new(),
        }
    }

    pub fn init(&mut self) -> Result<u32, Cause> {
        let mut config = [0; 19];
        (config[0], config[16]) = (TABLE, 1);
        (config[15], config[18]) = (RX_BUFFERS as u32, TX_BUFFERS as u32);
        self.put(DATA, &words(&config));
        self.try_call("init_internal", &[DATA])
    }

    /// Started as a station and an open access point named "portal".
    pub fn started(networks: Vec<Network>) -> Self {
        let mut side = Self::new(networks);
        assert_eq!(side.init(), Ok(0));
        side.ok("set_tx_done_cb", &[FUNCTIONS + 4 * TX_DONE]);
        (0..2).for_each(|n| side.ok("internal_reg_rxcb", &[n, FUNCTIONS + 4 * (RECEIVE + n)]));
        side.ok("set_mode", &[3]);
        assert_eq!(side.configure(1, "portal", ""), 0);
        side.ok("start", &[]);
        side
    }

    /// As esp-radio does for WPA2, or for an open network if there is no password.
    pub fn configure(&mut self, interface: u32, name: &str, password: &str) -> u32 {
        let mut config = [0; 184];
        config[..name.len()].copy_from_slice(name.as_bytes());
        config[32..][..password.len()].copy_from_slice(password.as_bytes());
        config[if interface == 0 { 120 } else { 100 }] = if password.is_empty() { 0 } else { 3 };
        config[116] = if interface == 0 { -99i8 as u8 } else { 0 };
        self.put(DATA, &config);
        self.call("set_config", &[interface, DATA])
    }

    pub fn put(&mut self, address: u32, bytes: &[u8]) {
        assert!(self.chip.memory.place(address, bytes));
    }

    pub fn get(&self, address: u32, length: u32) -> Vec<u8> {
        self.chip.memory.bytes(address, length).unwrap().to_vec()
    }

    /// The numbers of the events since the last call.
    pub fn take_events(&mut self) -> Vec<u32> {
        self.events.drain(..).map(|event| event.0).collect()
    }

    pub fn ok(&mut self, name: &str, arguments: &[u32]) {
        assert_eq!(self.call(name, arguments), 0, "{name}");
    }

    pub fn call(&mut self, name: &str, arguments: &[u32]) -> u32 {
        self.try_call(name, arguments).unwrap()
    }

    pub fn try_call(&mut self, name: &str, arguments: &[u32]) -> Result<u32, Cause> {
        let index = NAMES.split_whitespace().position(|known| known == name).unwrap() as u32;
        let cpu = &mut self.chip.cpu;
        cpu.x[A0..][..arguments.len()].copy_from_slice(arguments);
        (cpu.pc, cpu.x[RA], cpu.x[SP]) = (BLOB + 4 * index, FUNCTIONS + 4 * CALLER, MAIN_STACK);
        assert_eq!(self.chip.memory.fetch(cpu.pc), Some(0), "the CPU would not stop here");
        self.run(false)?;
        assert_eq!(self.chip.cpu.x[SP], MAIN_STACK);
        Ok(self.chip.cpu.x[A0])
    }

    /// Lets the task run once each millisecond.
    pub fn wait(&mut self, milliseconds: u32) {
        let main = (self.chip.cpu.x, self.chip.cpu.pc);
        for _ in 0..milliseconds {
            self.chip.now += MILLISECOND;
            (self.chip.cpu.x, self.chip.cpu.pc) = self.task.unwrap();
            self.run(true).unwrap();
            self.task = Some((self.chip.cpu.x, self.chip.cpu.pc));
        }
        (self.chip.cpu.x, self.chip.cpu.pc) = main;
    }

    /// Runs until the caller has its result, or the task sleeps.
    fn run(&mut self, in_task: bool) -> Result<(), Cause> {
        loop {
            let Self { chip, air, blob, .. } = self;
            if let Some(served) = self.entries.serve(&mut Context { chip, air, blob }) {
                served?;
                continue;
            }
            let function = (self.chip.cpu.pc - FUNCTIONS) / 4;
            let a: [u32; 4] = std::array::from_fn(|index| self.chip.cpu.x[A0 + index]);
            assert!(in_task || ![45, TX_DONE, RECEIVE, RECEIVE + 1].contains(&function));
            let result = match function {
                CALLER => return Ok(()),
                39 if in_task => {
                    self.chip.return_with(0);
                    return Ok(());
                }
                _ => self.serve(function, a),
            };
            self.chip.return_with(result);
        }
    }

    fn serve(&mut self, function: u32, a: [u32; 4]) -> u32 {
        let free = self.heap_size - self.allocations.values().sum::<u32>();
        match function {
            37 => {
                let mut x = [0; 32];
                x[SP] = TASK_STACK;
                assert!(self.task.replace((x, a[0])).is_none());
                return 1;
            }
            39 => self.wait(a[0]),
            42 => return 31,
            43 if a[0] <= free => {
                let at = self.allocations.last_key_value().map_or(HEAP, |(at, size)| at + size);
                self.allocations.insert(at, a[0]);
                return at;
            }
            43 => {}
            44 => assert!(self.allocations.remove(&a[0]).is_some()),
            45 => self.events.push((a[1], self.get(a[2], a[3]))),
            46 => return free,
            TX_DONE => self.done.push(a[3] != 0),
            _ => self.received.push((function - RECEIVE, a[2], self.get(a[0], a[1]))),
        }
        0
    }
}
