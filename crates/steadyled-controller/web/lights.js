// The view of the lights. It follows steadyled-net's scripts, and uses their helpers.

/**
 * @typedef {{col: number[][], fx: number, sx: number, ix: number, pal: number}} Segment
 * @typedef {{on: boolean, bri: number, seg: Segment[]}} State
 * @typedef {{on?: boolean, bri?: number, seg?: Partial<Segment>[]}} Change
 * @typedef {{state: State, info: {leds: {rgbw: boolean}}, effects: string[],
 *   palettes: string[]}} Lights
 */

const PREVIEW_MS = 150;
const SWATCHES = {
  Red: "#ff0000", Orange: "#ff6000", Amber: "#ffa000", Yellow: "#ffe000", Green: "#00ff00",
  Teal: "#00ffc0", Sky: "#00a0ff", Blue: "#0000ff", Violet: "#8000ff", Pink: "#ff40a0",
  "Warm white": "#ffd6a0", "Cool white": "#ffffff",
};

query("main", HTMLElement).append(element("view-lights"));
element("tabs").prepend(make("a", { href: "#lights" }, "Lights"));
Object.assign(element("done-next"), { href: "#lights", textContent: "Go to the lights" });

/** @type {number[][]} */
let colors = [];
/** @type {?Change} What the user has changed since the last request was sent. */
let unsent = null;
let sending = false;
let edits = 0;
let previewMs = PREVIEW_MS;
const palettes = query("#pal", HTMLSelectElement);

const toHex = (/** @type {number[]} */ color) =>
  `#${color.slice(0, 3).map((part) => part.toString(16).padStart(2, "0")).join("")}`;
const fromHex = (/** @type {string} */ hex) =>
  (hex.match(/\w\w/g) ?? []).map((part) => parseInt(part, 16));

/** @type {(id: string, value: number) => void} */
const showSlider = (id, value) => {
  input(id).valueAsNumber = value;
  input(id).previousElementSibling?.replaceChildren(`${value && Math.max(1, Math.round(value / 2.55))}%`);
};

/** @param {State} state */
function showState({ on, bri, seg: [segment] }) {
  colors = segment.col;
  input("on").checked = on;
  colors.forEach((color, slot) => (input(`color${slot}`).value = toHex(color)));
  const sliders = { bri, sx: segment.sx, ix: segment.ix, white: colors[0][3] ?? 0 };
  for (const [id, value] of Object.entries(sliders)) showSlider(id, value);
  for (const radio of element("effects").querySelectorAll("input")) {
    radio.checked = Number(radio.value) === segment.fx;
  }
  if (palettes.value !== String(segment.pal)) palettes.value = String(segment.pal);
}

async function loadLights() {
  /** @type {Lights} */
  const lights = await request("/json");
  element("effects").replaceChildren(...lights.effects.map((name, fx) => {
    const onchange = () => change({ seg: [{ fx }] });
    const radio = make("input", { type: "radio", name: "fx", value: String(fx), onchange });
    return make("label", {}, radio, make("span", {}, capital(name)));
  }));
  palettes.replaceChildren(...lights.palettes.map((name, id) => new Option(capital(name), String(id))));
  element("white-field").hidden = !lights.info.leds.rgbw;
  showState(lights.state);
}

/** Follows what other apps change, unless that would pull a control from under the user. */
async function readState() {
  const before = edits;
  /** @type {State} */
  const state = await request("/json/state");
  if (before === edits && !sending) showState(state);
}

/**
 * Changes that come while one is on its way are merged into a single next request.
 * @param {Change} wanted
 */
async function change(wanted) {
  edits++;
  unsent = { ...unsent, ...wanted, seg: [{ ...unsent?.seg?.[0], ...wanted.seg?.[0] }] };
  if (sending) return;
  sending = true;
  try {
    while (unsent) {
      const body = unsent;
      unsent = null;
      await (controller().lights_locked ? adminRequest : request)("/json/state", body);
      await sleep(50);
    }
    tell(element("view-lights"), "");
  } catch (error) {
    unsent = null;
    tell(element("view-lights"), error);
  }
  sending = false;
}

/** @type {(slot: number, hex: string, white?: number) => void} */
const setColor = (slot, hex, white = colors[slot]?.[3] ?? 0) => {
  input(`color${slot}`).value = hex;
  colors[slot] = [...fromHex(hex), white];
  change({ seg: [{ col: colors }] });
};

async function drawPreview() {
  /** @type {{leds: string[]}} */
  const { leds } = await request("/json/live");
  const canvas = query("#preview", HTMLCanvasElement);
  const [width, pen] = [canvas.clientWidth, canvas.getContext("2d")];
  if (!pen || !width || !leds.length) return;
  // A long strip costs the device more to send, and gets smaller dots without a glow.
  const isLong = leds.length > 300;
  previewMs = Math.max(PREVIEW_MS, leds.length / 2);
  const rows = Math.ceil(leds.length / Math.floor(width / (isLong ? 4 : 9)));
  const columns = Math.ceil(leds.length / rows);
  const pitch = Math.min(28, width / columns);
  const height = rows * pitch + 16;
  canvas.style.height = `${height}px`;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate((width - columns * pitch + pitch) / 2, 8 + pitch / 2);
  pen.shadowBlur = isLong ? 0 : 8 * devicePixelRatio;
  leds.forEach((hex, index) => {
    // An LED's light is linear in its value, and a screen's is not. Dark LEDs stay visible.
    const shade = fromHex(hex).map((part) => Math.round(24 + 231 * (part / 255) ** (1 / 2.2)));
    pen.fillStyle = pen.shadowColor = toHex(shade);
    pen.beginPath();
    pen.arc((index % columns) * pitch, Math.floor(index / columns) * pitch, pitch * 0.36, 0, 2 * Math.PI);
    pen.fill();
  });
}

/** @type {(id: string, action: (value: number) => void) => void} */
const onSlide = (id, action) => {
  input(id).oninput = () => {
    showSlider(id, input(id).valueAsNumber);
    action(input(id).valueAsNumber);
  };
};

onSlide("bri", (bri) => change({ bri, on: input("on").checked }));
onSlide("sx", (sx) => change({ seg: [{ sx }] }));
onSlide("ix", (ix) => change({ seg: [{ ix }] }));
onSlide("white", (white) => setColor(0, input("color0").value, white));
input("on").onchange = () => change({ on: input("on").checked });
palettes.onchange = () => change({ seg: [{ pal: Number(palettes.value) }] });
for (const slot of [0, 1, 2]) {
  input(`color${slot}`).oninput = () => setColor(slot, input(`color${slot}`).value);
}
for (const [title, hex] of Object.entries(SWATCHES)) {
  const swatch = make("button", { title, onclick: () => setColor(0, hex) });
  swatch.style.background = hex;
  element("swatches").append(swatch);
}

program.home = "lights";
VIEWS.set("lights", loadLights);
program.refresh = async (/** @type {boolean} */ withStatus, /** @type {boolean} */ wasAway) => {
  if (view !== "lights") return previewMs;
  if (withStatus) await (wasAway || !colors.length ? loadLights() : readState());
  await drawPreview();
  return previewMs;
};
