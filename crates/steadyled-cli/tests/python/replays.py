"""Sends and reads what programs that cannot run here do: replays.py PROGRAM HTTP_PORT DDP_PORT.

Each follows the program's source, at the version that docs/controller.md names.
"""

import asyncio
import itertools
import socket
import struct
import sys
from typing import Any

import aiohttp
from device import LOOPBACK, PATIENCE_S, Color, Device, pattern, stay_on_loopback

BLACK, RED = (0, 0, 0), (255, 0, 0)
SUCCESS = {"success": True}
# What the phone apps' decoders take. A field of another type makes the device "offline".
NUMBERS = (
    "vid udpport liveseg ws fxcount palcount cpalcount ndc clock flash lwip freeheap uptime opt "
    "count pwr fps maxpwr maxseg rssi signal channel u t pmt bri transition ps pl lor mainseg "
    "dur mode tbri rem id start stop len grp spc fx sx ix pal col"
)
TEXTS = "ver cn release name lm lip arch core time brand product mac ip bssid"
FLAGS = "str simplifiedui live ap on fade sel rev mi"
APP_TYPES = {
    name: kind
    for names, kind in [(NUMBERS, int), (TEXTS, str), (FLAGS, bool)]
    for name in names.split()
}


def send_datagram(port: int, packet: bytes) -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.sendto(packet, (LOOPBACK, port))


def hyperion(device: Device, ddp_port: int) -> None:
    sequence = itertools.cycle(range(16))

    def stream(colors: list[Color]) -> None:
        data = b"".join(map(bytes, colors))
        for at in range(0, len(data), 1440):
            part, flags = data[at : at + 1440], 0x40 | (at + 1440 >= len(data))
            head = struct.pack(">BBBBIH", flags, next(sequence), 0x8B, 1, at, len(part))
            send_datagram(ddp_port, head + part)

    def put(state: object) -> None:
        assert device.request("PUT", "/json/state", state) == SUCCESS

    put({"bri": 255, "seg": {"col": [RED]}})
    found = device.get("/json/")
    leds = found["info"]["leds"]["count"]
    assert [int(part) for part in found["info"]["ver"].split(".")] >= [0, 11, 0]
    # Anything else lets it believe that it streams to one segment alone.
    assert found["info"]["liveseg"] == -1
    no_sync = {"send": False, "recv": False}
    old_sync = {name: found["state"]["udpn"][name] for name in no_sync}

    # It ends by switching off or, if the user has asked for that, by putting the state back.
    for ending, color in [
        ({"on": False, "udpn": old_sync}, BLACK),
        (found["state"], RED),
    ]:
        put({"bri": 255, "live": True, "on": True, "udpn": no_sync})
        for seed in range(10):
            colors = pattern(leds, seed)
            device.shows(colors, lambda colors=colors: stream(colors))
        stream([BLACK] * leds)
        put({**ending, "live": False, "tt": 0})
        device.shows([color] * leds)
    assert device.get("/json/state") == found["state"]


def signalrgb(device: Device, _: int) -> None:
    info = device.get("/json/info/")
    assert (info["brand"], len(info["mac"])) == ("WLED", 12)
    found = device.get("/json/")
    info, state = found["info"], found["state"]
    assert socket.inet_aton(info["ip"]) and info["arch"] and info["ver"]
    assert 0 <= info["wifi"]["signal"] <= 100
    leds = info["leds"]["count"]

    def stream(colors: list[Color]) -> None:
        for at in range(0, leds, 485):
            data = b"".join(map(bytes, colors[at : at + 485]))
            send_datagram(info["udpport"], struct.pack(">BBH", 4, 2, at) + data)

    def switch(on: bool, bri: int) -> None:
        wanted = {"on": on, "bri": bri, "live": False}
        assert device.request("POST", "/json/state/", wanted) == SUCCESS

    switch(True, 255)
    for seed in range(3):
        colors = pattern(leds, seed)
        device.shows(colors, lambda colors=colors: stream(colors))
    stream([BLACK] * leds)
    switch(state["on"], state["bri"])
    assert device.get("/json/state") == state


def decode_as_app(value: Any, name: str = "") -> None:
    if isinstance(value, dict):
        for key, inner in value.items():
            decode_as_app(inner, key)
    elif isinstance(value, list) and name in ("seg", "col"):
        for inner in value:
            decode_as_app(inner, name)
    elif name in APP_TYPES:
        assert type(value) is APP_TYPES[name], (name, value)
        assert type(value) is not int or abs(value) < 2**31, (name, value)


async def use_phone_apps(device: Device) -> None:
    async def hears(app: aiohttp.ClientWebSocketResponse, **wanted: object) -> None:
        while True:
            news = await app.receive_json(timeout=PATIENCE_S)
            decode_as_app(news)
            assert {"leds", "wifi", "name"} <= news["info"].keys()
            if wanted.items() <= news["state"].items():
                return

    info = device.get("/json/info")
    decode_as_app(info)
    # They tell devices apart by this.
    assert info["mac"]
    # With this bit, they would offer to install WLED's releases.
    assert not info["opt"] & 1
    url = f"ws://{LOOPBACK}:{device.port}/ws"
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(url, compress=15) as android,
        session.ws_connect(url) as iphone,
    ):
        for app in android, iphone:
            await hears(app, on=True)
        for sender, change in [(android, {"bri": 40}), (iphone, {"on": False})]:
            await sender.send_json(change)
            for app in android, iphone:
                await hears(app, **change)
        device.request("POST", "/json/state", {"on": True})
        for app in android, iphone:
            await hears(app, on=True, bri=40)


def phone_apps(device: Device, _: int) -> None:
    asyncio.run(use_phone_apps(device))


if __name__ == "__main__":
    stay_on_loopback()
    program, http_port, ddp_port = sys.argv[1:]
    replay = {run.__name__: run for run in [hyperion, signalrgb, phone_apps]}[program]
    replay(Device(int(http_port)), int(ddp_port))
