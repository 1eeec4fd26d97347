// Choosing the selected segments' colours: the wheel, the swatches and the exact colour.

const SWATCHES = {
  Red: "#ff0000", Orange: "#ff6000", Amber: "#ffa000", Yellow: "#ffe000", Green: "#00ff00",
  Teal: "#00ffc0", Sky: "#00a0ff", Blue: "#0000ff", Violet: "#8000ff", Pink: "#ff40a0",
  "Warm white": "#ffd6a0", "Cool white": "#ffffff",
};
/** @type {Record<string, number[] | undefined>} Steps of hue and saturation. */
const WHEEL_KEYS = { ArrowRight: [5, 0], ArrowLeft: [-5, 0], ArrowUp: [0, 0.05], ArrowDown: [0, -0.05] };

/** Which of a segment's three colours is being changed. */
let slot = 0;
/** Kept beside the colour, since white has no hue, and rounding would move the knob. */
const wheel = { hue: 0, saturation: 1, value: 255 };

const slotColor = () => selectedSegments()[0].col[slot];

function wheelColor() {
  return [5, 3, 1].map((offset) => {
    const sixth = (offset + wheel.hue / 60) % 6;
    return Math.round(wheel.value * (1 - wheel.saturation * Math.max(0, Math.min(sixth, 4 - sixth, 1))));
  });
}

/** @param {number[]} color */
function turnWheelTo([red, green, blue]) {
  const most = Math.max(red, green, blue);
  const range = most - Math.min(red, green, blue);
  // From black, the wheel would give nothing but black.
  Object.assign(wheel, { value: most || 255, saturation: most && range / most });
  if (!range) return;
  const [from, lean] = most === red ? [6, green - blue] : most === green ? [2, blue - red] : [4, red - green];
  wheel.hue = (60 * (from + lean / range)) % 360;
}

function showColor() {
  const color = slotColor();
  if (toHex(color) !== toHex(wheelColor())) turnWheelTo(color);
  const [angle, reach] = [(wheel.hue * Math.PI) / 180, 50 * wheel.saturation];
  const [left, top] = [50 + reach * Math.sin(angle), 50 - reach * Math.cos(angle)];
  Object.assign(element("knob").style, { left: `${left}%`, top: `${top}%`, background: toHex(color) });
  const hue = Math.round(wheel.hue) % 360;
  element("wheel").setAttribute("aria-valuenow", String(hue));
  element("wheel").setAttribute("aria-valuetext", `Hue ${hue}°, saturation ${Math.round(2 * reach)}%`);
  input("color").value = toHex(color);
  showSlider(input("white"), color[3] ?? 0);
  for (const radio of element("slots").querySelectorAll("input")) {
    radio.checked = Number(radio.value) === slot;
    radio.parentElement?.style.setProperty("--dot", toHex(selectedSegments()[0].col[Number(radio.value)]));
  }
}

/** @param {string[]} names Of the three colours; empty for one that the effect does not use. */
function showColors(names) {
  const used = names.flatMap((name, value) => (name ? [{ name, value }] : []));
  element("colors").hidden = !used.length;
  element("slots").hidden = used.length < 2;
  element("white-field").hidden = !lights.info.leds.rgbw;
  element("cct-field").hidden = !lights.info.leds.cct;
  showSlider(input("cct"), selectedSegments()[0].cct);
  if (!names[slot]) slot = used[0]?.value ?? 0;
  fill(element("slots"), used, ({ name, value }) => {
    const onchange = () => {
      slot = value;
      showColor();
    };
    return chip(name, { type: "radio", name: "slot", value, onchange });
  });
  showColor();
}

/** @type {(color: number[], white?: number) => void} */
const setColor = (color, white = slotColor()[3] ?? 0) => {
  const segments = selectedSegments();
  for (const { col } of segments) col[slot] = [...color.slice(0, 3), white];
  showColor();
  change({ seg: segments.map(({ id, col }) => ({ id, col })) });
};

/** @type {(hue: number, saturation: number) => void} */
const moveKnob = (hue, saturation) => {
  Object.assign(wheel, { hue: (hue + 360) % 360, saturation: Math.max(0, Math.min(1, saturation)) });
  setColor(wheelColor());
};

element("wheel").onpointerdown = element("wheel").onpointermove = (event) => {
  if (event.type === "pointerdown") element("wheel").setPointerCapture(event.pointerId);
  if (!element("wheel").hasPointerCapture(event.pointerId)) return;
  const { left, top, width } = element("wheel").getBoundingClientRect();
  const [right, up] = [(2 * (event.clientX - left)) / width - 1, 1 - (2 * (event.clientY - top)) / width];
  moveKnob((Math.atan2(right, up) * 180) / Math.PI, Math.hypot(right, up));
};
element("wheel").onkeydown = (event) => {
  const step = WHEEL_KEYS[event.key];
  if (!step) return;
  event.preventDefault();
  moveKnob(wheel.hue + step[0], wheel.saturation + step[1]);
};
input("color").oninput = () => setColor(fromHex(input("color").value));
onSlide(input("white"), (white) => setColor(slotColor(), white));
onSlide(input("cct"), (cct) => changeSelected({ cct }));
for (const [title, hex] of Object.entries(SWATCHES)) {
  const swatch = make("button", { title, onclick: () => setColor(fromHex(hex)) });
  swatch.style.background = hex;
  input("color").before(swatch);
}
