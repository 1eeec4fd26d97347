"""Uses the controller's page in headless Chromium: page.py URL SCENARIO [ARGUMENT...].

If STEADYLED_SCREENSHOTS names a folder, each view is saved there at two sizes, light and dark.
"""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from playwright.sync_api import (
    ConsoleMessage,
    Dialog,
    Locator,
    Page,
    Route,
    expect,
    sync_playwright,
)

PASSWORD = "open-sesame"
HOSTILE_NETWORK = "<img src=x onerror=alert(1)>"
HOSTILE_NAME = '"><b>Hall</b> &amp; \\ é'
BLACK, RED, GREEN, BLUE = "000000", "FF0000", "00FF00", "0000FF"
# Long, because it only bounds a failing test on a busy machine.
PATIENCE_MS = 60_000
PHONE = {"width": 375, "height": 740}
DESKTOP = {"width": 1100, "height": 720}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
# Counts the page's requests from inside, where their order is exact.
COUNT_REQUESTS = """
window.traffic = { sent: 0, open: 0, most: 0 };
const send = XMLHttpRequest.prototype.send;
XMLHttpRequest.prototype.send = function (body) {
  traffic.sent++;
  traffic.most = Math.max(traffic.most, ++traffic.open);
  this.addEventListener("readystatechange", () => { if (this.readyState === 4) traffic.open--; });
  send.call(this, body);
};
"""


class Visit:
    """A user at the page, and everything that the browser complains of."""

    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url
        self.problems: list[str] = []
        self.refusals: list[str] = []
        self.requests: list[str] = []
        self.questions: list[str] = []
        self.may_be_away = False
        page.on("console", self.on_console)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("dialog", self.on_dialog)
        page.on(
            "request",
            lambda request: self.requests.append(f"{request.method} {request.url}"),
        )
        page.add_init_script(COUNT_REQUESTS)
        page.goto(url)

    def on_dialog(self, dialog: Dialog) -> None:
        is_question = dialog.type == "confirm"
        (self.questions if is_question else self.problems).append(dialog.message)
        dialog.accept()

    def on_console(self, message: ConsoleMessage) -> None:
        # Chromium logs each request that is refused or unanswered, handled or not.
        if refused := re.search(r"responded with a status of (\d+)", message.text):
            self.refusals.append(
                f"{refused[1]} /{message.location['url'].removeprefix(self.url)}"
            )
        elif message.type == "error" and not (
            self.may_be_away and "net::ERR_" in message.text
        ):
            self.problems.append(message.text)

    def field(self, label: str) -> Locator:
        return self.page.get_by_label(re.compile(f"^{re.escape(label)}")).filter(
            visible=True
        )

    def press(self, name: str, role: Any = "button") -> None:
        control = self.page.get_by_role(role, name=name, exact=True)
        target = control.get_attribute("href") if role == "link" else None
        control.click()
        # The old view stays for a moment, and may have fields with the same labels.
        if target and target.startswith("#"):
            view = self.page.locator(f"#view-{target[1:]}")
            expect(view).to_have_js_property("hidden", False)

    def unfold(self, title: str) -> None:
        self.page.locator("summary", has_text=title).filter(visible=True).last.press(
            "Enter"
        )

    def enter(self, label: str, value: str, within: Locator | None = None) -> None:
        field = within.get_by_label(label) if within else self.field(label)
        field.fill(value)
        field.press("Tab")

    def shows(self, leds: list[str]) -> None:
        self.until("json/live", lambda live: live["leds"] == leds)

    def sees(self, text: str | re.Pattern[str]) -> None:
        expect(self.page.get_by_text(text).filter(visible=True)).to_be_visible()

    def unlock(self, password: str) -> None:
        self.page.get_by_role("dialog").get_by_label("Password", exact=True).fill(
            password
        )
        self.page.keyboard.press("Enter")

    def until(self, path: str, is_right: Callable[[Any], bool]) -> None:
        """Asks the device itself, not the page."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not is_right(answer := self.page.request.get(self.url + path).json()):
            assert time.monotonic() < deadline, f"{path} stays at {json.dumps(answer)}"
            self.page.wait_for_timeout(50)

    def look(self, view: str) -> None:
        """Checks that the view fits each screen, and that no name has become markup."""
        assert self.page.locator("img, b").count() == 0
        # After a resize, Chromium scrolls back to the focused field in the middle of the next click.
        self.page.evaluate("document.activeElement.blur()")
        for screen, size in [("desktop", DESKTOP), ("phone", PHONE)]:
            self.page.set_viewport_size(size)
            assert (
                self.page.evaluate("document.documentElement.scrollWidth")
                <= size["width"]
            ), view
            if folder := os.environ.get("STEADYLED_SCREENSHOTS"):
                self.page.wait_for_timeout(500)
                for scheme in "dark", "light":
                    self.page.emulate_media(color_scheme=scheme)
                    path = Path(folder, f"{view}-{screen}-{scheme}.png")
                    self.page.screenshot(path=path, full_page=True)

    def end(self, refusals: set[str]) -> None:
        assert self.problems == [], self.problems
        # On a busy machine the browser can be too slow with a poll, which the page then repeats.
        assert set(self.refusals) - {"408 /json/si"} == refusals, self.refusals
        assert [
            line for line in self.requests if not line.split()[1].startswith(self.url)
        ] == []
        assert self.page.evaluate("traffic.most") == 1
        assert self.page.evaluate("localStorage.length") == 0
        assert self.page.context.cookies() == []


def first_set_up(visit: Visit) -> None:
    page = visit.page
    visit.sees(HOSTILE_NETWORK)
    expect(page.get_by_role("img", name="Needs a password")).to_have_count(2)
    page.get_by_role("radio", name="Cafe").check()
    expect(visit.field("Wi-Fi password")).to_have_count(0)
    page.get_by_role("radio", name="Home").check()
    visit.field("Wi-Fi password").fill("wrong horse")
    visit.field("Name").fill(HOSTILE_NAME)
    visit.field("Admin password").fill(PASSWORD)
    visit.field("Number of LEDs").fill("12")
    visit.field("Channel order").select_option(label="BGR")
    visit.look("set-up")
    visit.press("Save and connect")
    visit.sees("Could not join Home: wrong Wi-Fi password")
    visit.look("wrong-password")

    page.get_by_role("radio", name="A hidden network").check()
    visit.field("Network name").fill("Attic")
    visit.press("Save and connect")
    visit.sees("Could not join Attic: the network was not found")

    page.get_by_role("radio", name="Home").check()
    visit.field("Wi-Fi password").fill("correct horse")
    visit.press("Save and connect")
    expect(page.get_by_role("link", name=visit.url)).to_be_visible()
    visit.sees(re.compile(r"^http://b-hall-b-amp\.local:\d+/$"))
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE_NAME)
    visit.look("connected")

    visit.press("Go to the lights", "link")
    visit.field("Exact colour").fill("#0000ff")
    visit.field("Brightness").fill("255")
    visit.until("json/live", lambda live: live["leds"] == ["0000FF"] * 12)
    visit.press("Settings", "link")
    expect(visit.field("Name")).to_have_value(HOSTILE_NAME)
    visit.look("hostile-name")
    visit.end(set())


def lights(visit: Visit) -> None:
    page = visit.page
    expect(page.get_by_role("radio", name="Solid")).to_be_checked()
    visit.press("Green")
    visit.until(
        "json/live",
        lambda live: all(re.fullmatch("00(?!00)..00", led) for led in live["leds"]),
    )
    has_green_dot = """canvas => canvas.getContext("2d")
        .getImageData(0, 0, canvas.width, canvas.height).data
        .some((green, at, data) => at % 4 === 1 && green > 100 && data[at - 1] < 30)"""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not page.locator("canvas").evaluate(has_green_dot):
        assert time.monotonic() < deadline, "the preview does not show green"

    before = len(visit.requests)
    visit.field("Brightness").evaluate("""slider => {
        for (let value = 1; value <= 200; value++) {
            slider.value = value;
            slider.dispatchEvent(new Event("input"));
        }
    }""")
    visit.until("json/state", lambda state: state["bri"] == 200)
    assert sum(line.startswith("POST") for line in visit.requests[before:]) <= 2

    # Solid has one colour and nothing else.
    for unused in "Speed", "Palette", "Background":
        expect(visit.field(unused)).to_have_count(0)
    visit.look("solid")
    wheel = page.get_by_role("slider", name="Colour wheel")
    size = wheel.bounding_box()["width"]
    # Half way out, to the right: a pale lime.
    wheel.click(position={"x": size * 0.75, "y": size / 2})
    visit.until("json/state", lambda state: is_near(state, 0, [191, 255, 128]))
    for key in ["ArrowUp"] * 11 + ["ArrowRight"] * 18:
        wheel.press(key)
    visit.until("json/state", lambda state: is_near(state, 0, [0, 255, 255]))

    page.get_by_role("radio", name="Comet", exact=True).check()
    page.get_by_role("radio", name="Background").check()
    visit.press("Blue")
    visit.until("json/state", lambda state: is_near(state, 1, [0, 0, 255]))
    visit.field("Speed").fill("40")
    visit.field("Tail").fill("90")
    visit.field("Palette").select_option(label="Sunset")
    visit.until("json", lambda device: chosen(device) == ("comet", "sunset", 40, 90))
    visit.unfold("Fades and nightlight")
    visit.enter("Transition", "0.3")
    visit.enter("Minutes", "20")
    visit.field("Mode").select_option(label="Wait")
    visit.field("Nightlight").check()
    visit.sees("20 min left")
    visit.until(
        "json/state", lambda state: (state["transition"], state["nl"]["mode"]) == (3, 0)
    )
    visit.look("lights")
    visit.field("Power").uncheck()
    visit.until("json/live", lambda live: set(live["leds"]) == {"000000"})
    page.request.post(visit.url + "json/state", data={"on": True})
    expect(visit.field("Power")).to_be_checked()

    visit.press("Settings", "link")
    visit.sees("Updates and settings are off")
    visit.press("System", "link")
    visit.sees(re.compile(r"^[1-9]\d* fps$"))
    visit.sees("Updates and settings are off")
    expect(page.get_by_role("button", name="Install")).to_have_count(0)
    visit.look("no-admin")
    visit.end(set())


def is_near(state: Any, slot: int, color: list[int]) -> bool:
    """Allows for a click that is a pixel off."""
    pairs = zip(state["seg"][0]["col"][slot], color, strict=False)
    return all(abs(found - wanted) <= 8 for found, wanted in pairs)


def chosen(device: Any) -> tuple[str, str, int, int]:
    segment = device["state"]["seg"][0]
    effect, palette = (
        device["effects"][segment["fx"]],
        device["palettes"][segment["pal"]],
    )
    return effect.lower(), palette.lower(), segment["sx"], segment["ix"]


def segments(visit: Visit) -> None:
    page = visit.page
    visit.field("Brightness").fill("255")
    visit.press("Red")
    visit.press("Segments", "link")
    expect(visit.field("Last LED")).to_have_value("12")
    expect(page.get_by_role("button", name="Delete")).to_have_count(0)
    visit.press("Add a segment")
    second = page.get_by_role("form", name="Segment 1")
    expect(second.get_by_label("First LED")).to_have_value("7")
    visit.press("Lights", "link")
    visit.press("Blue")
    visit.shows([RED] * 6 + [BLUE] * 6)

    visit.press("Segments", "link")
    visit.enter("Last LED", "3", second)
    visit.sees("The first must not come after the last")
    visit.enter("First LED", "9", second)
    visit.enter("Last LED", "12", second)
    visit.shows([RED] * 6 + [BLACK] * 2 + [BLUE] * 4)
    visit.unfold("Name, direction and grouping")
    visit.enter("Dark LEDs between", "1", second)
    visit.shows([RED] * 6 + [BLACK] * 2 + [BLUE, BLACK] * 2)
    visit.enter("LEDs in a group", "2", second)
    visit.field("Mirror").check()
    visit.enter("Name", HOSTILE_NAME, second)
    wanted = {"n": HOSTILE_NAME, "grp": 2, "spc": 1, "mi": True}
    visit.until("json/state", lambda state: wanted.items() <= state["seg"][1].items())
    expect(page.get_by_role("heading", name=HOSTILE_NAME)).to_be_visible()
    visit.look("segments")

    visit.press("Lights", "link")
    visit.field("Segment 0").check()
    visit.press("Green")
    visit.until("json/live", lambda live: set(live["leds"]) == {GREEN, BLACK})
    visit.look("selection")
    visit.press("Segments", "link")
    page.get_by_role("button", name="Delete").last.click()
    visit.shows([GREEN] * 6 + [BLACK] * 6)
    visit.end(set())


def presets(visit: Visit) -> None:
    page = visit.page
    visit.field("Brightness").fill("255")
    for swatch, name in [("Green", "Calm"), ("Red", HOSTILE_NAME), ("Blue", "Calm")]:
        visit.press("Lights", "link")
        visit.press(swatch)
        visit.press("Presets", "link")
        visit.field("Preset's name").fill(name)
        visit.press("Save preset")
        visit.sees("Saved.")
    visit.press(HOSTILE_NAME)
    visit.shows([RED] * 12)

    visit.unfold("Make a playlist")
    visit.field("Playlist's name").fill("Evening")
    for _ in range(2):
        visit.press("Add a step")
        visit.field("Seconds").last.fill("600")
    visit.press("Save and play")
    visit.shows([BLUE] * 12)
    visit.press("Next")
    visit.shows([RED] * 12)
    visit.field("At start-up").select_option(label="Calm")
    visit.unlock(PASSWORD)
    visit.until("json/cfg", lambda config: config["def"]["ps"] == 1)
    visit.look("presets")
    visit.press("Stop")
    visit.until("json/state", lambda state: state["pl"] == -1)
    page.reload()
    expect(visit.field("At start-up")).to_have_value("1")
    visit.press("Edit Evening")
    expect(visit.field("Seconds").last).to_have_value("600")

    visit.press("System", "link")
    with page.expect_download() as download:
        visit.press("Download")
    backup = download.value.path().read_bytes()
    assert PASSWORD.encode() not in backup
    visit.press("Presets", "link")
    visit.press("Delete Evening")
    visit.until("presets.json", lambda stored: "3" not in stored)
    visit.press("System", "link")
    for content, answer in [
        (backup[:-9], "The file is cut short"),
        (backup, "Restored, with 3 presets"),
    ]:
        file = {"name": "old.json", "mimeType": "application/json", "buffer": content}
        visit.field("Backup file").set_input_files(file)
        visit.press("Restore")
        expect(page.locator("#restore .note")).to_contain_text(answer)
    visit.press("Presets", "link")
    visit.press("Edit Evening")
    assert visit.questions[:2] == ["Replace Calm?", "Delete Evening?"]
    visit.end({"400 /api/backup"})


def matrix(visit: Visit) -> None:
    page = visit.page
    visit.press("Settings", "link")
    visit.unlock(PASSWORD)
    visit.field("Number of LEDs").fill("32")
    visit.unfold("More outputs")
    visit.press("Add an output")
    page.keyboard.type("5")
    visit.unfold("Matrix")
    visit.field("The LEDs form a matrix").check()
    for label in "Across", "Down":
        visit.field(label).first.fill("4")
        visit.field(label).last.fill("2")
    visit.unfold("Live data")
    visit.field("First Art-Net universe").fill("3")
    visit.field("Slots in a universe").fill("512")
    visit.field("First DDP channel").fill("301")
    visit.may_be_away = True
    visit.press("Save")
    visit.sees("Saved. The device is back")
    page.reload()
    expect(visit.field("GPIO")).to_have_value("5")
    expect(visit.field("Across").last).to_have_value("2")
    visit.look("outputs")

    # Until the state has come, the switch says "off", and the slider would send that.
    held: list[Route] = []
    page.route("**/json/si", lambda route: held.append(route), times=1)
    visit.press("Lights", "link")
    while not held:
        page.wait_for_timeout(50)
    expect(page.locator("#bri")).to_be_hidden(timeout=1000)
    held[0].continue_()
    visit.field("Brightness").fill("255")
    visit.press("Green")
    visit.press("Segments", "link")
    visit.enter("Last column", "6", page.get_by_role("form", name="Segment 0"))
    visit.enter("Last row", "2")
    # Whatever the wiring, the preview has those LEDs at its top left.
    lit_shape = """canvas => {
        const { width, height, data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const pitch = (height - 16) / 8;
        const green = (x, y) => data[4 * (Math.round(8 + (y + 0.5) * pitch) * width + Math.round(width / 2 + (x - 3.5) * pitch)) + 1];
        return Array.from({ length: 64 }, (_, at) => green(at % 8, at >> 3) > 100 ? "#" : ".").join("");
    }"""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while (
        shape := page.locator("canvas").evaluate(lit_shape)
    ) != "######.." * 2 + "." * 48:
        assert time.monotonic() < deadline, shape
        page.wait_for_timeout(50)
    visit.look("matrix")
    visit.end(set())


def absence(visit: Visit) -> None:
    page = visit.page
    visit.sees("Solid")
    visit.may_be_away = True
    page.context.set_offline(True)
    visit.sees("The device does not answer. Trying again")
    visit.look("away")
    page.context.set_offline(False)
    expect(page.get_by_text("Trying again")).to_have_count(0)

    # A headless tab cannot be hidden for real.
    hide = """hidden => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
        return traffic.sent;
    }"""
    sent = page.evaluate(hide, True)
    page.request.post(visit.url + "json/state", data={"on": False})
    page.wait_for_timeout(3000)
    # A round of three requests may have been under way.
    assert page.evaluate(hide, False) - sent <= 2
    expect(visit.field("Power")).not_to_be_checked()
    visit.end(set())


def settings(visit: Visit) -> None:
    page = visit.page
    visit.press("Settings", "link")
    visit.unlock("a wrong guess")
    visit.sees("Wrong admin password")
    visit.look("password")
    visit.unlock(PASSWORD)
    visit.field("Power budget").fill("1")
    visit.press("Save")
    visit.sees("over the budget of 1 mA")
    visit.field("Power budget").fill("900")
    visit.field("New admin password").fill("sésame: ouvre-toi")
    visit.field("Ask for the admin password").check()
    visit.press("Save")
    visit.sees("Saved.")
    visit.look("settings")
    visit.may_be_away = True
    visit.field("Output").select_option(label="RMT")
    visit.press("Save")
    visit.sees("Saved. The device is back")
    page.reload()
    expect(visit.field("Power budget")).to_have_value("900")

    page.evaluate("sessionStorage.clear()")
    visit.press("Lights", "link")
    page.reload()
    visit.sees("Solid")
    visit.field("Power").click()
    visit.press("Cancel")
    visit.sees("This needs the admin password")
    expect(visit.field("Power")).to_be_checked()
    visit.field("Power").click()
    visit.unlock("sésame: ouvre-toi")
    visit.until("json/state", lambda state: not state["on"])

    # Somebody else guesses, until the wait is seconds long.
    guess = {"Authorization": "Basic YWRtaW46Z3Vlc3M="}
    while not re.search(
        r"in [5-9] s",
        page.request.get(visit.url + "api/settings", headers=guess).text(),
    ):
        page.wait_for_timeout(100)
    visit.field("Power").click()
    visit.sees(re.compile(r"Too many wrong passwords; try again in \d+ s"))
    visit.end({"401 /api/settings", "400 /api/settings", "429 /json/state"})


def update(visit: Visit, folder: str) -> None:
    def install(name: str) -> None:
        visit.field("Firmware image").set_input_files(Path(folder, name))
        visit.press("Install")

    visit.press("System", "link")
    install("damaged.bin")
    visit.unlock(PASSWORD)
    visit.sees("Refused. The image is damaged")
    visit.look("refused")
    # These two are refused while the browser is still sending.
    install("other-chip.bin")
    visit.sees("Refused. The image is for another chip")
    install("huge.bin")
    visit.sees("Refused. The file is too large")
    visit.may_be_away = True
    install("sound.bin")
    visit.sees("Installed. The device is back")
    assert visit.page.locator("progress").evaluate("bar => bar.value") == 1
    visit.look("system")
    visit.press("Restart")
    visit.sees(re.compile("^The device is back"))
    visit.end({"400 /api/update", "413 /api/update"})


def main() -> None:
    url, name, *arguments = sys.argv[1:]
    scenario = {
        run.__name__: run
        for run in [
            first_set_up,
            lights,
            segments,
            presets,
            matrix,
            absence,
            settings,
            update,
        ]
    }[name]
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(
            executable_path=chromium, args=QUIET
        ).new_page(viewport=PHONE)
        page.set_default_timeout(PATIENCE_MS)
        scenario(Visit(page, url), *arguments)


if __name__ == "__main__":
    main()
