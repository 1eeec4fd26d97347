//! The functions of the Wi-Fi blob that esp-radio calls, found by their symbols.

use std::collections::HashMap;

use super::air::{FRAME_LENGTHS, Interface};
use super::blob::Step::Return;
use super::blob::{Context, Os, Outcome, Outgoing};
use super::link::Refusal;
use super::records::{CHANNEL, Config, InitConfig, ScanConfig, error, scan_record};
use super::task;
use crate::emulator::cpu::A0;
use crate::emulator::{Cause, Emulator};

/// `ESP_WIFI_OS_ADAPTER_VERSION`.
const OS_TABLE_VERSION: u32 = 9;
const INIT: &str = "esp_wifi_init_internal";
/// How the names of the blobs' other public functions begin.
const BLOB_PREFIXES: [&str; 10] = [
    "esp_wifi_",
    "esp_supplicant_",
    "esp_now_",
    "esp_eap_",
    "esp_coex_",
    "coex_pre_init",
    "btdm_",
    "ble_controller_",
    "r_ble_controller_",
    "register_chipv7_phy",
];
/// No instruction, so the chip stops at it and the fast-forward does not look behind it.
const STOP: [u8; 2] = [0, 0];

type Function = fn(&mut Context<'_>, [u32; 3]) -> Outcome;

/// The blob's functions by address, with the stand-in for each that has one.
#[derive(Default)]
pub(super) struct Entries(HashMap<u32, (String, Option<Function>)>);

impl Entries {
    /// Makes the chip stop at each entry.
    pub fn install(chip: &mut Emulator) -> Self {
        let mut entries = HashMap::new();
        for symbol in chip.firmware.symbols() {
            let is_blob = BLOB_PREFIXES.iter().any(|prefix| symbol.name.starts_with(prefix));
            if is_blob && symbol.size > 0 && chip.memory.fetch(symbol.address).is_some() {
                chip.memory.place(symbol.address, &STOP);
                let entry = (symbol.name.clone(), find(&symbol.name));
                // Of two names for one address, the one that is served counts.
                if entry.1.is_some() || !entries.contains_key(&symbol.address) {
                    entries.insert(symbol.address, entry);
                }
            }
        }
        Self(entries)
    }

    /// Does the stand-in's part, if the chip has stopped at one.
    pub fn serve(&self, context: &mut Context<'_>) -> Option<Result<(), Cause>> {
        let pc = context.chip.cpu.pc;
        let outcome = if pc == context.return_address() {
            context.resume()
        } else if pc == context.task_address() {
            task::run(context)
        } else {
            let arguments = std::array::from_fn(|index| context.chip.cpu.x[A0 + index]);
            match self.0.get(&pc)? {
                (name, None) => Err(Cause::Radio(format!("it does not serve {name}"))),
                (name, _) if !context.blob.initialised && needs_init(name) => {
                    Ok(Return(error::NOT_INITIALISED))
                }
                (_, Some(function)) => function(context, arguments),
            }
        };
        Some(outcome.map(|step| context.take(step)))
    }
}

fn needs_init(name: &str) -> bool {
    name != INIT && !name.starts_with("esp_supplicant_") && !name.starts_with("esp_wifi_internal_")
}

fn find(name: &str) -> Option<Function> {
    Some(match name {
        INIT => init,
        "esp_wifi_deinit_internal" => |context, _| {
            context.blob.initialised = context.blob.link.started;
            Ok(Return(if context.blob.initialised { error::NOT_STOPPED } else { 0 }))
        },
        "esp_supplicant_init"
        | "esp_supplicant_deinit"
        | "esp_wifi_internal_set_log_level"
        | "esp_wifi_set_band_mode"
        | "esp_wifi_set_protocols"
        | "esp_wifi_set_ps" => |_, _| Ok(Return(0)),
        "esp_wifi_set_max_tx_power" => |context, [quarter_dbm, ..]| {
            Ok(Return(match (context.blob.link.started, quarter_dbm as i8) {
                (false, _) => error::NOT_STARTED,
                (true, 8..=84) => 0,
                (true, _) => error::INVALID_ARGUMENT,
            }))
        },
        "esp_wifi_set_country" => |context, [country, ..]| {
            let letters = context.chip.read_bytes(country, 2)?;
            context.air.country = Some(letters.escape_ascii().to_string());
            Ok(Return(0))
        },
        "esp_wifi_set_channel" => |context, [primary, second, _]| {
            context.blob.channel = Some([primary, second]);
            Ok(Return(0))
        },
        "esp_wifi_get_channel" => |context, [to_primary, to_second, _]| {
            let set = context.blob.channel.filter(|_| context.air.joined().is_none());
            let [primary, second] = set.unwrap_or([CHANNEL.into(), 0]);
            context.chip.write_bytes(to_primary, &[primary as u8])?;
            answer(context, to_second, &second.to_le_bytes())
        },
        "esp_wifi_set_bandwidths" => |context, [number, from, _]| {
            on_interface(number, |interface| {
                let bandwidths = context.chip.read_bytes(from, 8)?;
                context.blob.bandwidths[interface as usize] = Some(bandwidths);
                Ok(Return(0))
            })
        },
        "esp_wifi_get_bandwidths" => |context, [number, to, _]| {
            on_interface(number, |interface| {
                let twenty_mhz = vec![1, 0, 0, 0, 0, 0, 0, 0];
                let set = context.blob.bandwidths[interface as usize].clone();
                answer(context, to, &set.unwrap_or(twenty_mhz))
            })
        },

        "esp_wifi_set_mode" => |context, [mode, ..]| match mode {
            0..=3 => switch(context, context.blob.link.started, mode),
            _ => Ok(Return(error::INVALID_ARGUMENT)),
        },
        "esp_wifi_get_mode" => {
            |context, [to, ..]| answer(context, to, &context.blob.link.mode.to_le_bytes())
        }
        "esp_wifi_start" => |context, _| switch(context, true, context.blob.link.mode),
        "esp_wifi_stop" => |context, _| switch(context, false, context.blob.link.mode),
        "esp_wifi_set_config" => |context, [number, from, _]| {
            on_interface(number, |interface| {
                let config = Config(context.chip.read_bytes(from, Config::SIZE)?);
                let result = context.blob.link.configure(context.air, interface, config);
                after_events(context, result)
            })
        },
        "esp_wifi_get_config" => |context, [number, to, _]| {
            on_interface(number, |interface| {
                let config = context.blob.link.configs[interface as usize].clone();
                answer(context, to, &config.0)
            })
        },
        "esp_wifi_connect_internal" => |context, _| {
            let result = context.blob.link.connect(context.air, context.chip.now);
            after_events(context, result)
        },
        "esp_wifi_disconnect_internal" => |context, _| {
            let result = context.blob.link.disconnect(context.air);
            after_events(context, result)
        },
        "esp_wifi_sta_get_rssi" => |context, [to, ..]| match context.air.joined() {
            Some(network) => answer(context, to, &i32::from(network.rssi).to_le_bytes()),
            None => Ok(Return(error::FAILED)),
        },
        "esp_wifi_sta_get_ap_info" => |context, [to, ..]| match context.air.joined() {
            Some(network) => answer(context, to, &scan_record(network)),
            None => Ok(Return(error::NOT_CONNECTED)),
        },

        "esp_wifi_scan_start" => scan,
        "esp_wifi_scan_get_ap_num" => |context, [to, ..]| {
            answer(context, to, &(context.blob.link.found.len() as u16).to_le_bytes())
        },
        "esp_wifi_scan_get_ap_record" => {
            |context, [to, ..]| match context.blob.link.found.pop_front() {
                Some(network) => answer(context, to, &scan_record(&network)),
                None => Ok(Return(error::FAILED)),
            }
        }
        "esp_wifi_clear_ap_list" => |context, _| {
            context.blob.link.found.clear();
            Ok(Return(0))
        },

        "esp_wifi_set_tx_done_cb" => |context, [callback, ..]| {
            context.blob.tx_done = callback;
            Ok(Return(0))
        },
        "esp_wifi_internal_reg_rxcb" => |context, [number, callback, _]| {
            on_interface(number, |interface| {
                context.blob.receivers[interface as usize] = callback;
                Ok(Return(0))
            })
        },
        "esp_wifi_internal_tx" => |context, [number, from, length]| {
            on_interface(number, |interface| queue(context, interface, from, length & 0xffff))
        },
        "esp_wifi_internal_free_rx_buffer" => |context, [buffer, ..]| {
            if !context.blob.lent.remove(&buffer) {
                return Err(Cause::Radio(format!("it has lent no buffer at {buffer:#010x}")));
            }
            context.call_os(Os::Free, &[buffer], |_, _| Ok(Return(0)))
        },
        _ => return None,
    })
}

fn init(context: &mut Context<'_>, [config, ..]: [u32; 3]) -> Outcome {
    let config = InitConfig::parse(&context.chip.read_bytes(config, InitConfig::SIZE)?);
    let version = context.word(config.os_table)?;
    if version != OS_TABLE_VERSION {
        return Err(Cause::Radio(format!(
            "it knows version {OS_TABLE_VERSION} of the OS table, as in esp-radio 1.0.0-beta.1, \
             and the firmware has version {version}"
        )));
    }
    context.blob.config = config;
    let finish: fn(&mut Context<'_>, bool) -> Outcome = |context, has_task| {
        (context.blob.has_task, context.blob.initialised) = (has_task, has_task);
        Ok(Return(if has_task { 0 } else { error::NO_MEMORY }))
    };
    if context.blob.has_task { finish(context, true) } else { task::create(context, finish) }
}

fn switch(context: &mut Context<'_>, started: bool, mode: u32) -> Outcome {
    context.blob.link.switch(context.air, started, mode);
    after_events(context, Ok(()))
}

fn scan(context: &mut Context<'_>, [config, blocking, _]: [u32; 3]) -> Outcome {
    if blocking != 0 {
        return Err(Cause::Radio("it does not serve a blocking esp_wifi_scan_start".into()));
    }
    let config = ScanConfig::parse(&context.chip.read_bytes(config, ScanConfig::SIZE)?);
    let only = (config.ssid != 0).then(|| context.chip.string(config.ssid)).transpose()?;
    let result = context.blob.link.scan(context.air, context.chip.now, &config, only.as_deref());
    after_events(context, result)
}

/// Copies a frame to a buffer from the heap, where it waits for the task.
fn queue(context: &mut Context<'_>, interface: Interface, from: u32, length: u32) -> Outcome {
    if !FRAME_LENGTHS.contains(&(length as usize)) {
        return Ok(Return(error::INVALID_ARGUMENT));
    } else if !context.air.is_up(interface) {
        return Ok(Return(error::CONNECTION));
    }
    let (link, frame) = (context.air.times_up(interface), context.chip.read_bytes(from, length)?);
    let keep = move |context: &mut Context<'_>, buffer| {
        if buffer == 0 {
            context.air.counts.no_buffer += 1;
            return Ok(Return(error::NO_MEMORY));
        }
        context.blob.outgoing.push_back(Outgoing { interface, link, buffer, length });
        answer(context, buffer, &frame)
    };
    if context.blob.outgoing.len() >= context.blob.config.tx_buffers {
        return keep(context, 0);
    }
    context.allocate(length, keep)
}

/// Returns once the task has posted every event, as the blob does.
fn after_events(context: &mut Context<'_>, result: Result<(), Refusal>) -> Outcome {
    if context.blob.link.events.is_empty() && !context.blob.is_posting {
        return Ok(Return(result.err().unwrap_or(0)));
    }
    context.call_os(Os::Sleep, &[1], move |context, _| after_events(context, result))
}

fn answer(context: &mut Context<'_>, to: u32, bytes: &[u8]) -> Outcome {
    context.chip.write_bytes(to, bytes).map(|()| Return(0))
}

fn on_interface(number: u32, serve: impl FnOnce(Interface) -> Outcome) -> Outcome {
    match number {
        0 => serve(Interface::Station),
        1 => serve(Interface::AccessPoint),
        _ => Ok(Return(error::INTERFACE)),
    }
}
