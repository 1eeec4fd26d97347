//! esp-radio as the device's radio.

use embassy_net::{ConfigV4, DhcpConfig};
use embassy_time::{Duration, with_timeout};
use esp_hal::peripherals::WIFI;
use esp_radio::wifi::{
    AuthenticationMethod, AuthenticationMethodConfig, Config, ConnectionError, ControllerConfig,
    DisconnectReason, WifiController, WifiError,
    ap::AccessPointConfig,
    scan::{ScanConfig, ScanTypeConfig},
    sta::{ScanMethod, StationConfig},
};
use steadyled_net::{
    device::{Device, JoinError, Network},
    settings::Credentials,
    wifi::{Link, Radio},
};

use crate::interfaces::Interfaces;

const ASSOCIATION_TIME: Duration = Duration::from_secs(20);
const ADDRESS_TIME: Duration = Duration::from_secs(20);
const LEAVING_TIME: Duration = Duration::from_secs(2);
const SCAN_TIME: Duration = Duration::from_secs(10);
/// 15 dBm, in quarters. esp-radio starts at 5 dBm, and warns that some boards fail above 16.
const POWER: i8 = 60;
/// smoltcp's own 10 s would be half of [`ADDRESS_TIME`].
const DHCP_RETRY: smoltcp::time::Duration = smoltcp::time::Duration::from_millis(1500);
/// Each frame on its way out takes 1.6 KB of the heap.
const MOST_FRAMES_OUT: u16 = 16;

pub fn start(
    wifi: WIFI<'static>,
    device: &Device,
    burst_packets: usize,
) -> WifiController<'static> {
    let country = device.settings.with(|it| <[u8; 2]>::try_from(it.country.as_bytes()));
    let config = ControllerConfig::default()
        .with_country_info(country.expect("the settings are checked"))
        .with_rx_queue_size(burst_packets)
        // esp-radio counts frames in flight, and at this limit stops sending and receiving for good.
        // The Wi-Fi driver does not report every frame as done, so the count creeps up.
        .with_tx_queue_size(usize::MAX)
        .with_dynamic_tx_buf_num(MOST_FRAMES_OUT);
    // An image whose radio fails could never be replaced, so it restarts, and is rolled back.
    WifiController::new(wifi, config).expect("the radio does not start")
}

pub struct EspRadio {
    controller: WifiController<'static>,
    device: &'static Device,
    interfaces: &'static Interfaces,
    station: StationConfig,
    access_point: Option<AccessPointConfig>,
    /// Setting a configuration again could restart the access point under its guests.
    applied: Option<Config>,
}

impl EspRadio {
    pub fn new(
        controller: WifiController<'static>,
        device: &'static Device,
        interfaces: &'static Interfaces,
    ) -> Self {
        let station = StationConfig::default();
        Self { controller, device, interfaces, station, access_point: None, applied: None }
    }

    /// Opening or closing the access point restarts the radio. The Wi-Fi task then joins again.
    fn apply(&mut self) -> Result<(), WifiError> {
        let config = match self.access_point.clone() {
            Some(access_point) => Config::AccessPointStation(self.station.clone(), access_point),
            None => Config::Station(self.station.clone()),
        };
        if self.applied.as_ref() != Some(&config) {
            self.applied = None;
            self.controller.set_config(&config)?;
            self.controller.set_max_tx_power(POWER)?;
            self.applied = Some(config);
        }
        Ok(())
    }

    fn aim_at(&mut self, network: &Credentials) -> Result<(), WifiError> {
        let authentication = match network.password.as_str() {
            "" => AuthenticationMethodConfig::Open,
            // esp-radio has no WPA3, so a network that offers both is joined by WPA2.
            password => AuthenticationMethodConfig::Wpa2Personal(password.try_into()?),
        };
        let station = StationConfig::default()
            .with_ssid(network.ssid.as_str().try_into()?)
            .with_authentication(authentication)
            // The strongest access point of that name, and not the first.
            .with_scan_method(ScanMethod::AllChannels);
        let before = core::mem::replace(&mut self.station, station);
        // A configuration that is refused stops the radio, and with it the portal.
        self.apply().inspect_err(|_| {
            self.station = before;
            let _ = self.apply();
        })
    }
}

impl Radio for EspRadio {
    async fn join(&mut self, network: &Credentials) -> Result<(), JoinError> {
        self.aim_at(network).map_err(|_| JoinError::Other)?;
        // This also forgets the last network's address.
        let mut dhcp = DhcpConfig::default();
        dhcp.hostname = Some(self.device.host_name());
        dhcp.retry_config.discover_timeout = DHCP_RETRY;
        dhcp.retry_config.initial_request_timeout = DHCP_RETRY;
        self.interfaces.station.set_config_v4(ConfigV4::Dhcp(dhcp));

        match with_timeout(ASSOCIATION_TIME, self.controller.connect_async()).await {
            Ok(Ok(_)) => {}
            Ok(Err(ConnectionError::Failed(failure))) => return Err(cause(failure.reason)),
            _ => return Err(JoinError::Other),
        }
        let addressed = self.interfaces.station.wait_config_up();
        with_timeout(ADDRESS_TIME, addressed).await.map_err(|_| JoinError::Other)
    }

    async fn leave(&mut self) {
        // It fails if there is nothing to leave.
        let _ = with_timeout(LEAVING_TIME, self.controller.disconnect_async()).await;
    }

    fn link(&mut self) -> Option<Link> {
        let config =
            self.interfaces.station.config_v4().filter(|_| self.controller.is_connected())?;
        let rssi = self.controller.rssi().ok().and_then(|rssi| rssi.try_into().ok());
        Some(Link { address: config.address.address(), rssi })
    }

    async fn set_access_point(&mut self, name: Option<&str>) -> bool {
        let Ok(ssid) = name.map(TryInto::try_into).transpose() else { return false };
        self.access_point = ssid.map(|ssid| AccessPointConfig::default().with_ssid(ssid));
        self.apply().inspect_err(|error| log::error!("the access point: {error}")).is_ok()
    }

    fn has_guests(&mut self) -> bool {
        self.interfaces.has_guests()
    }

    async fn scan(&mut self, mut found: impl FnMut(Network)) -> bool {
        // esp-radio's 20 ms on each channel is short for a slow access point.
        let [min, max] = [40, 120].map(esp_hal::time::Duration::from_millis);
        let config =
            ScanConfig::default().with_scan_type(ScanTypeConfig::Active { min, max }).with_max(48);
        let Ok(Ok(heard)) = with_timeout(SCAN_TIME, self.controller.scan_async(&config)).await
        else {
            return false;
        };
        for access_point in heard {
            found(Network {
                ssid: access_point.ssid.as_str().try_into().unwrap_or_default(),
                rssi: access_point.signal_strength,
                secured: access_point.auth_method != Some(AuthenticationMethod::None),
            });
        }
        true
    }
}

/// No access point says "wrong password": the handshake fails.
fn cause(reason: DisconnectReason) -> JoinError {
    use DisconnectReason::*;
    match reason {
        FourWayHandshakeTimeout | HandshakeTimeout | MicFailure | AuthenticationFailed => {
            JoinError::WrongPassword
        }
        NoAccessPointFoundWithCompatibleSecurity | NoAccessPointFoundInAuthmodeThreshold => {
            JoinError::Security
        }
        NoAccessPointFound | NoAccessPointFoundInRssiThreshold => JoinError::NotFound,
        _ => JoinError::Other,
    }
}
