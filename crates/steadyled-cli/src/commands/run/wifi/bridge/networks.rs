//! The device's two networks, on which a made-up computer stands for each sender of the host.

use std::{
    net::{IpAddr, Ipv4Addr},
    ops::Range,
};

use steadyled_sim::emulator::{Air, Interface};
use steadyled_wave::{Picos, SECOND};

use super::{
    computer::Computer,
    router::{self, Router},
};
use crate::commands::run::wifi::journal::Journal;

/// The senders' numbers, which end their MACs, and their addresses on the joined network.
const NUMBERS: Range<u8> = 100..250;
/// A computer that has been unused for this long leaves, as a phone leaves the portal.
const STAY: Picos = 60 * SECOND;

/// Names one computer. A guest that comes back after the portal has been down is another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ComputerId(u64);

/// The way from a sender to the device.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Route {
    pub from: ComputerId,
    pub device: Ipv4Addr,
}

struct Member {
    id: ComputerId,
    number: u8,
    interface: Interface,
    computer: Computer,
    last_used: Picos,
}

pub struct Networks {
    router: Router,
    members: Vec<Member>,
    /// In the order of [`NUMBERS`]. A sender keeps its number while there are enough of them.
    senders: Vec<IpAddr>,
    made: u64,
    /// While an interface is up, how often it has come up.
    station: Option<u32>,
    portal: Option<u32>,
    now: Picos,
}

impl Networks {
    pub fn new() -> Self {
        let (router, members, senders) = (Router::new(), Vec::new(), Vec::new());
        Self { router, members, senders, made: 0, station: None, portal: None, now: 0 }
    }

    pub fn now(&self) -> Picos {
        self.now
    }

    /// The way from `sender` over the joined network, or else the portal's. There is none while
    /// both are down, or an address is missing.
    pub fn route(&mut self, sender: IpAddr) -> Option<Route> {
        let joined = self.station.and(self.router.device(self.now));
        let interface = match joined {
            Some(_) => Interface::Station,
            None => self.portal.map(|_| Interface::AccessPoint)?,
        };
        let member = self.member(sender, interface)?;
        Some(Route { from: member.id, device: joined.or(member.computer.dhcp_server())? })
    }

    /// `None` once it has left its network.
    pub fn computer(&mut self, id: ComputerId) -> Option<&mut Computer> {
        self.members.iter_mut().find(|member| member.id == id).map(|member| &mut member.computer)
    }

    fn member(&mut self, sender: IpAddr, interface: Interface) -> Option<&mut Member> {
        let (number, now) = (self.number(sender)?, self.now);
        let known =
            self.members.iter().position(|it| (it.number, it.interface) == (number, interface));
        let index = known.unwrap_or_else(|| {
            let address = (interface == Interface::Station).then(|| router::address(number));
            let (id, computer) = (ComputerId(self.made), Computer::new(number, address, now));
            self.made += 1;
            self.members.push(Member { id, number, interface, computer, last_used: now });
            self.members.len() - 1
        });
        self.members[index].last_used = now;
        Some(&mut self.members[index])
    }

    fn number(&mut self, sender: IpAddr) -> Option<u8> {
        if let Some((number, _)) = NUMBERS.zip(&self.senders).find(|(_, known)| **known == sender) {
            return Some(number);
        }
        if let Some(number) = NUMBERS.clone().nth(self.senders.len()) {
            self.senders.push(sender);
            return Some(number);
        }
        let is_free = |number| self.members.iter().all(|member| member.number != number);
        let (number, place) =
            NUMBERS.zip(&mut self.senders).find(|(number, _)| is_free(*number))?;
        *place = sender;
        Some(number)
    }

    pub fn device_restarted(&mut self) {
        self.router.device_restarted();
    }

    /// Hands the device's frames to the computers.
    pub fn receive(&mut self, air: &mut Air, now: Picos, journal: &mut Journal) {
        self.now = now;
        for (interface, frame) in air.take_frames() {
            if interface == Interface::Station {
                self.router.hear(&frame, now, journal);
            }
            for member in self.members.iter_mut().filter(|member| member.interface == interface) {
                member.computer.hear(&frame);
            }
        }
        self.send(air, journal);
    }

    /// Hands the computers' frames to the device.
    pub fn send(&mut self, air: &mut Air, journal: &mut Journal) {
        for frame in self.router.poll(self.now, journal) {
            air.send(Interface::Station, &frame);
        }
        for member in &mut self.members {
            for frame in member.computer.poll(self.now) {
                air.send(member.interface, &frame);
            }
            if !member.computer.is_unused() {
                member.last_used = self.now;
            }
        }
        self.members.retain(|member| self.now < member.last_used + STAY);
    }

    /// Notes the interfaces that have gone down or come up.
    pub fn follow(&mut self, air: &Air, journal: &mut Journal) {
        let state = |interface| air.is_up(interface).then(|| air.times_up(interface));
        let (station, portal) = (state(Interface::Station), state(Interface::AccessPoint));
        if station != self.station {
            if std::mem::replace(&mut self.station, station).is_some() {
                journal.event(self.now, "left", "the device is off the network".into());
            }
            if let Some(network) = air.joined() {
                self.router.device_joined(self.now);
                let text = format!("the device has joined {:?}", network.name);
                journal.event(self.now, "joined", text);
            }
        }
        if portal != self.portal {
            if std::mem::replace(&mut self.portal, portal).is_some() {
                self.members.retain(|member| member.interface != Interface::AccessPoint);
                journal.event(self.now, "portal-closed", "the access point is closed".into());
            }
            if let Some(name) = air.access_point() {
                let text = format!("the access point {name:?} is open");
                journal.event(self.now, "portal-opened", text);
            }
        }
    }
}
