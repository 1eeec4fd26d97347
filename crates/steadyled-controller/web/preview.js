// The live preview, above the views of the lights.

const PREVIEW_MS = 150;
const TALLEST_MATRIX_PX = 260;
/** The device has few WebSockets, and closes the oldest for a newcomer: do not fight over them. */
const RECONNECT_MS = 10_000;

/** @type {?WebSocket} Open only while a matrix is in sight. */
let pictures = null;
let reconnectAt = 0;

element("offline").after(element("stage"));

/**
 * @param {number[][]} leds Row after row.
 * @param {number} [matrixWidth] Without it, the strip is folded to fit.
 */
function drawLeds(leds, matrixWidth) {
  const canvas = query("#preview", HTMLCanvasElement);
  const [width, pen] = [canvas.clientWidth, canvas.getContext("2d")];
  if (!pen || !width || !leds.length) return;
  // Many LEDs get smaller dots without a glow.
  const isLong = leds.length > 300;
  const rows = Math.ceil(leds.length / (matrixWidth ?? Math.floor(width / (isLong ? 4 : 9))));
  const columns = matrixWidth ?? Math.ceil(leds.length / rows);
  const pitch = Math.min(28, width / columns, matrixWidth ? TALLEST_MATRIX_PX / rows : Infinity);
  const height = rows * pitch + 16;
  canvas.style.height = `${height}px`;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate((width - columns * pitch + pitch) / 2, 8 + pitch / 2);
  pen.shadowBlur = isLong || matrixWidth ? 0 : 8 * devicePixelRatio;
  leds.forEach((color, index) => {
    // An LED's light is linear in its value, and a screen's is not. Dark LEDs stay visible.
    const shade = color.map((part) => Math.round(24 + 231 * (part / 255) ** (1 / 2.2)));
    pen.fillStyle = pen.shadowColor = toHex(shade);
    pen.beginPath();
    pen.arc((index % columns) * pitch, Math.floor(index / columns) * pitch, pitch * 0.36, 0, 2 * Math.PI);
    pen.fill();
  });
}

/** `/json/live` is in the order of the wire. Only the WebSocket has a matrix's rows. */
function watchMatrix() {
  if (pictures || performance.now() < reconnectAt) return;
  const socket = (pictures = new WebSocket(`${location.origin.replace("http", "ws")}/ws`));
  socket.binaryType = "arraybuffer";
  socket.onopen = () => socket.send('{"lv":true}');
  socket.onmessage = ({ data }) => {
    if (typeof data === "string") return;
    const [, dimensions, width, , ...parts] = new Uint8Array(data);
    if (dimensions !== 2) return;
    drawLeds(Array.from({ length: parts.length / 3 }, (_, at) => parts.slice(3 * at, 3 * at + 3)), width);
  };
  socket.onclose = () => {
    if (pictures !== socket) return;
    pictures = null;
    reconnectAt = performance.now() + RECONNECT_MS;
  };
}

function leaveMatrix() {
  pictures?.close();
  pictures = null;
}

document.addEventListener("visibilitychange", leaveMatrix);

program.showView = () => {
  element("stage").hidden = !LIGHT_VIEWS.has(view);
  element("to-segments").hidden = view === "segments";
  if (view === "segments") query("nav a", HTMLElement).setAttribute("aria-current", "true");
  if (element("stage").hidden) leaveMatrix();
};

program.refresh = async (/** @type {boolean} */ withStatus) => {
  if (!LIGHT_VIEWS.has(view)) return PREVIEW_MS;
  if (withStatus || !lights) await readLights();
  if (lights.info.leds.matrix) {
    if (!document.hidden && LIGHT_VIEWS.has(view)) watchMatrix();
    return PREVIEW_MS;
  }
  leaveMatrix();
  /** @type {{leds: string[]}} */
  const { leds } = await request("/json/live");
  drawLeds(leds.map(fromHex));
  // A long strip costs the device more to send.
  return Math.max(PREVIEW_MS, leds.length / 2);
};
