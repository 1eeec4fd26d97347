"""Streams with LedFx's own device classes: ledfx_devices.py HTTP DDP UDP ARTNET KIND...

The first four are the controller's ports. LedFx's core is never made, so there is no discovery,
update check or error report.
"""

import asyncio
import sys
from types import SimpleNamespace
from typing import Any

import numpy
import requests
from device import LOOPBACK, PATIENCE_S, Device, pattern, stay_on_loopback


def send_http_to(port: int) -> None:
    """LedFx always asks port 80, and waits half a second, which a busy machine may miss."""
    session = requests.Session()
    session.trust_env = False

    def get(url: str, **_: object) -> requests.Response:
        ours = url.replace(LOOPBACK, f"{LOOPBACK}:{port}")
        return session.get(ours, timeout=PATIENCE_S)

    requests.get = get


async def make_sender(kind: str, leds: int, ports: dict[str, int]) -> Any:
    """`kind` is LedFx's type, and then its sync mode or packet type if it has one."""
    from ledfx.devices.artnet import ArtNetDevice
    from ledfx.devices.ddp import DDPDevice
    from ledfx.devices.udp import UDPRealtimeDevice
    from ledfx.devices.wled import WLEDDevice

    name, _, mode = kind.partition("/")
    sized = {"pixel_count": leds, "port": ports.get(name)}
    sender_class, config = {
        "WLED": (WLEDDevice, {"sync_mode": mode}),
        "DDP": (DDPDevice, sized),
        "UDP": (UDPRealtimeDevice, {**sized, "udp_packet_type": mode}),
        "Art-Net": (ArtNetDevice, sized),
    }[name]
    config = sender_class.schema()({"name": kind, "ip_address": LOOPBACK, **config})
    core = SimpleNamespace(loop=asyncio.get_running_loop(), thread_executor=None)
    sender = sender_class(core, config)
    if name == "WLED":
        sender.device_configs[mode]["port"] = ports[mode]
    await sender.async_initialize()
    if name == "WLED":
        assert sender.pixel_count == leds
        assert sender.wled.get_sync_mode() in sender.wled.SYNC_MODES
        assert sender.wled.get_inactivity_timeout() == 25
        assert [part["stop"] for part in await sender.wled.get_segments()] == [leds]
    return sender


async def main() -> None:
    stay_on_loopback()
    http, *others = map(int, sys.argv[1:5])
    ports = dict(zip(["DDP", "UDP", "Art-Net"], others, strict=True))
    send_http_to(http)
    device = Device(http)
    leds = device.get("/json/info")["leds"]["count"]
    for seed, kind in enumerate(sys.argv[5:]):
        sender = await make_sender(kind, leds, ports)
        sender.activate()
        # The second frame changes one LED, which is all that WARLS then sends.
        first = pattern(leds, seed)
        for colors in [first, [*first[:-1], (1, 2, 3)]]:
            frame = numpy.array(colors, dtype=float)
            device.shows(colors, lambda to=sender, frame=frame: to.flush(frame))
        sender.deactivate()
        while device.get("/api/status")["live"]:
            device.request("POST", "/json/state", {"live": False})
        print(kind)


if __name__ == "__main__":
    asyncio.run(main())
