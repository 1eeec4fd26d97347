"""Drives 300 LEDs over two universes with PyPI's sacn, and checks what /json/live shows.

Arguments: the E1.31 port and the HTTP port, both on 127.0.0.1.
"""

import socket
import sys
import time

from device import LOOPBACK, Color, Device, pattern, stay_on_loopback, wait_until
from sacn.messages.root_layer import RootLayer
from sacn.sender import sACNsender
from sacn.sending.sender_socket_base import SenderSocketBase, SenderSocketListener

E131_PORT, HTTP_PORT = map(int, sys.argv[1:])
LEDS = 300
UNIVERSES = (1, 2)
USED_SLOTS = 510


class LoopbackSocket(SenderSocketBase):
    """Stands in for sacn's socket, which has a fixed port and multicasts its sync packets."""

    def __init__(self) -> None:
        super().__init__(SenderSocketListener())
        self.udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.udp.bind((LOOPBACK, 0))
        self.holds_sync = False
        self.held: list[RootLayer] = []

    def stop(self) -> None:
        """There is no thread to stop."""

    def send_unicast(self, data: RootLayer, destination: str) -> None:
        self.udp.sendto(bytes(data.getBytes()), (LOOPBACK, E131_PORT))

    def send_multicast(self, data: RootLayer, destination: str, ttl: int) -> None:
        if self.holds_sync:
            self.held.append(data)
        else:
            self.send_unicast(data, LOOPBACK)


def paint(sender: sACNsender, seed: int) -> list[Color]:
    """Gives each LED a colour of its own, and returns them."""
    colors = pattern(LEDS, seed)
    slots = b"".join(map(bytes, colors))
    for index, universe in enumerate(UNIVERSES):
        output = sender[universe]
        assert output is not None
        output.dmx_data = tuple(slots[index * USED_SLOTS :][:USED_SLOTS])
    return colors


def main() -> None:
    stay_on_loopback()
    device, wire = Device(HTTP_PORT), LoopbackSocket()
    sender = sACNsender(socket=wire)
    sender.universeDiscovery = False
    for universe in UNIVERSES:
        sender.activate_output(universe)

    def tick() -> None:
        """What sacn's own thread does for each frame."""
        sender._sender_handler.on_periodic_callback(time.time())

    def live() -> object:
        return device.get("/api/status")["live"]

    device.shows(paint(sender, 10), tick)
    assert live() == {"protocol": "E1.31", "address": LOOPBACK}
    print("plain")

    synced = paint(sender, 20)
    device.shows(synced, sender.flush)
    print("synchronised")

    wire.holds_sync = True
    waiting = paint(sender, 30)
    for _ in range(10):
        sender.flush()
        time.sleep(0.02)
        assert device.latched() == synced, "shown without its sync packet"
    wire.send_unicast(wire.held[-1], LOOPBACK)
    device.shows(waiting, sender.flush)
    print("held until its sync packet")

    for universe in UNIVERSES:
        sender.deactivate_output(universe)
    wait_until(live, None, tick)
    print("ended")


main()
