"""Reads and drives a controller with PyPI's `wled` client: wled_client.py PORT [SCENARIO].

The strip has 12 LEDs.
"""

import asyncio
import sys
from collections.abc import Callable

import aiohttp
from device import LOOPBACK, PATIENCE_S, Device, stay_on_loopback
from wled import WLED, LiveDataOverride, WLEDError

BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)


async def drive(wled: WLED, _: Device) -> None:
    """Check each change by reading the device again."""
    device = await wled.update()
    assert device.info.product == "steadyled"
    assert device.info.name.startswith("steadyled-")
    assert device.info.leds.count == 12
    assert device.info.websocket is not None
    assert len(device.effects) == device.info.effect_count
    assert len(device.palettes) == device.info.palette_count
    assert device.effects[0].name == "Solid"
    assert not device.presets

    await wled.master(on=False)
    assert not (await wled.update()).state.on
    await wled.master(on=True, brightness=77, transition=0)
    state = (await wled.update()).state
    assert (state.on, state.brightness) == (True, 77)

    await wled.segment(0, effect="Fire", palette="Ocean", speed=9, reverse=True)
    device = await wled.update()
    segment = device.state.segments[0]
    assert device.effects[int(segment.effect_id)].name == "Fire"
    assert device.palettes[int(segment.palette_id)].name == "Ocean"
    assert (segment.speed, segment.reverse) == (9, True)

    await wled.segment(0, effect="Solid", palette=0, color_primary=(0, 255, 255))
    await wled.master(brightness=255)
    color = (await wled.update()).state.segments[0].color
    assert color is not None
    assert tuple(color.primary) == (0, 255, 255)


async def segments_and_presets(wled: WLED, strip: Device) -> None:
    """Check each change on the LEDs, and in the news that the WebSocket brings."""
    device = await wled.update()
    await wled.connect()
    news = asyncio.Event()
    listener = asyncio.create_task(wled.listen(lambda _: news.set()))

    async def hears(is_right: Callable[[], object]) -> None:
        async with asyncio.timeout(PATIENCE_S):
            while not is_right():
                assert not listener.done(), listener.exception()
                news.clear()
                await news.wait()

    await wled.master(brightness=255)
    await wled.segment(0, stop=4, color_primary=RED)
    await wled.segment(1, start=4, stop=12, name="Shelf", color_primary=BLUE)
    strip.shows([RED] * 4 + [BLUE] * 8)
    shelf = device.state.segments[1]
    assert (shelf.name, shelf.start, shelf.length) == ("Shelf", 4, 8)

    # The library cannot save presets, so another client does.
    def save(number: int, name: str, **content: object) -> None:
        strip.request("POST", "/json/state", {"psave": number, "n": name, **content})

    save(1, "Two", ib=True, sb=True)
    await wled.segment(1, stop=0)
    await wled.segment(0, start=0, stop=12, color_primary=GREEN)
    save(2, "One", ib=True, sb=True)
    await hears(lambda: len(device.presets) == 2)
    await wled.preset("Two")
    strip.shows([RED] * 4 + [BLUE] * 8)
    await hears(lambda: device.state.preset_id == 1)

    save(3, "Both", o=True, playlist={"ps": [2, 1], "dur": [6000, 6000]})
    await hears(lambda: device.playlists)
    assert [entry.preset for entry in device.playlists[3].entries] == [2, 1]
    await wled.playlist("Both")
    strip.shows([GREEN] * 12)
    await wled.next_playlist_entry()
    strip.shows([RED] * 4 + [BLUE] * 8)
    await hears(lambda: device.state.playlist_id == 3)

    strip.request("POST", "/json/state", {"bri": 9})
    await hears(lambda: device.state.brightness == 9)
    await wled.master(brightness=255)
    await wled.segment(1, individual=[0, 8, BLACK, 1, GREEN])
    strip.shows([RED] * 4 + [BLACK, GREEN] + [BLACK] * 6)
    listener.cancel()
    await wled.disconnect()


async def home_assistant(wled: WLED, strip: Device) -> None:
    """Make the calls that Home Assistant's entities make on this library."""
    device = await wled.update()
    assert device.info.mac_address and device.info.version >= "0.14.0"

    # With one segment there is one light, whose brightness is the strip's.
    await wled.segment(0, on=True, color_primary=RED, brightness=255, effect="Solid")
    await wled.master(on=True, brightness=255, transition=1)
    strip.shows([RED] * 12)
    await wled.master(on=False, transition=0)
    strip.shows([BLACK] * 12)

    # With more, there is a main light and one for each.
    await wled.master(on=True)
    await wled.segment(0, stop=6)
    await wled.segment(1, start=6, stop=12, color_primary=BLUE)
    await wled.segment(0, on=False, transition=0)
    strip.shows([BLACK] * 6 + [BLUE] * 6)

    await wled.segment(1, freeze=True)
    await wled.nightlight(on=True)
    await wled.live(LiveDataOverride.ON)
    state = (await wled.update()).state
    assert (state.on, state.segments[0].on) == (True, False)
    assert state.segments[1].freeze and state.nightlight.on
    assert state.live_data_override == LiveDataOverride.ON

    # Its switches for WLED's sync show an error, and do not fall back in silence.
    try:
        await wled.sync(send=True)
    except WLEDError:
        await wled.reset()
    else:
        raise AssertionError("sync was taken")


async def main(port: int, name: str = "drive") -> None:
    """Send the client's requests, which always name port 80, to the server's port."""

    async def to_our_port(
        request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        request.url = request.url.with_port(port)
        return await send(request)

    scenarios = [drive, segments_and_presets, home_assistant]
    scenario = {run.__name__: run for run in scenarios}[name]
    async with aiohttp.ClientSession(middlewares=[to_our_port]) as session:
        await scenario(WLED(LOOPBACK, PATIENCE_S, session), Device(port))


if __name__ == "__main__":
    stay_on_loopback()
    asyncio.run(main(int(sys.argv[1]), *sys.argv[2:]))
