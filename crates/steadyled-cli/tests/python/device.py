"""A controller on loopback, asked directly, to see what a client has done to it."""

import http.client
import json
import sys
import time
from collections.abc import Callable
from typing import Any

LOOPBACK = "127.0.0.1"
# Long, because it only bounds a failing test on a busy machine.
PATIENCE_S = 60

Color = tuple[int, int, int]


def stay_on_loopback() -> None:
    """Makes Python refuse to look up or reach any other address, whatever a client's defaults."""

    def check(event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("socket.connect", "socket.sendto"):
            assert arguments[1][0] == LOOPBACK, arguments[1]
        elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
            assert arguments[0] == LOOPBACK, arguments[0]

    sys.addaudithook(check)


def pattern(leds: int, seed: int) -> list[Color]:
    """Colours that differ from LED to LED, and from seed to seed."""
    return [(at % 256, at // 256 + seed, (7 * at + seed) % 256) for at in range(leds)]


def wait_until(
    ask: Callable[[], object], wanted: object, send: Callable[[], object]
) -> None:
    """Calls `send` until the answer to `ask` is the one that is wanted."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        send()
        time.sleep(0.02)
        if (answer := ask()) == wanted:
            return
        assert time.monotonic() < deadline, f"{answer}\nis not\n{wanted}"


class Device:
    def __init__(self, port: int) -> None:
        self.port = port

    def request(self, method: str, path: str, body: object = None) -> Any:
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=PATIENCE_S)
        text = None if body is None else json.dumps(body)
        connection.request(method, path, text, {"Content-Type": "application/json"})
        response = connection.getresponse()
        answer = response.read()
        assert response.status == 200, (method, path, response.status, answer)
        return json.loads(answer)

    def get(self, path: str) -> Any:
        return self.request("GET", path)

    def latched(self) -> list[Color]:
        leds = map(bytes.fromhex, self.get("/json/live")["leds"])
        return [(red, green, blue) for red, green, blue in leds]

    def shows(
        self, colors: list[Color], send: Callable[[], object] = lambda: None
    ) -> None:
        """Waits until the virtual strip has latched `colors`, and calls `send` meanwhile."""
        wait_until(self.latched, colors, send)
