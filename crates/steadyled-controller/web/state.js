// The state of the lights, which three views show and change. It follows steadyled-net's scripts.

/**
 * @typedef {{fps: number, resends: number, failures: number, margin_us: ?number, ma: number,
 *   max_ma: number}} Health
 * @typedef {{lights_locked: boolean, health: Health,
 *   live: ?{protocol: string, address: string}}} ControllerStatus
 * @typedef {{id: number, n?: string, start: number, stop: number, startY?: number, stopY?: number,
 *   sel: boolean, col: number[][], cct: number, fx: number, sx: number, ix: number, pal: number}} Segment
 * @typedef {{on: boolean, dur: number, mode: number, tbri: number, rem: number}} Nightlight
 * @typedef {{on: boolean, bri: number, transition: number, ps: number, pl: number, nl: Nightlight,
 *   seg: Segment[]}} State
 * @typedef {{leds: {count: number, rgbw: boolean, cct: boolean, maxseg: number,
 *   matrix?: {w: number, h: number}}, fs: {pmt: number}}} Info
 * @typedef {{on?: boolean, bri?: number, transition?: number, nl?: Partial<Nightlight>,
 *   seg?: Partial<Segment>[]}} Change
 */

const controller = () => /** @type {Status & ControllerStatus} */ (device);

/** @type {{state: State, info: Info}} */
let lights;
/** @type {Map<string, () => unknown>} How each of those views shows `lights`. */
const LIGHT_VIEWS = new Map();
/** @type {?Change} What the user has changed since the last request was sent. */
let unsent = null;
let sending = false;
let edits = 0;

/** Follows what other apps change, unless that would pull a control from under the user. */
async function readLights() {
  const before = edits;
  /** @type {typeof lights} */
  const read = await request("/json/si");
  if (lights && (before !== edits || sending)) return;
  lights = read;
  await LIGHT_VIEWS.get(view)?.();
}

/**
 * `forget` drops what the view has read, when it opens: an update or a restore may have changed that.
 * @type {(name: string, show: () => unknown, forget?: () => unknown) => void}
 */
const addLightView = (name, show, forget) => {
  const part = element(`view-${name}`);
  query("main", HTMLElement).append(part);
  // Controls that have not been given their values would send blank ones, such as "off".
  part.style.visibility = "hidden";
  LIGHT_VIEWS.set(name, () => {
    part.style.visibility = "";
    return show();
  });
  VIEWS.set(name, () => {
    forget?.();
    return readLights();
  });
};

/** @param {object} body */
async function postState(body) {
  /** @type {{warning?: string}} */
  const { warning } = await (controller().lights_locked ? adminRequest : request)("/json/state", body);
  if (warning) throw new Error(warning);
}

/**
 * Changes that come while one is on its way are merged into a single next request.
 * @param {Change} wanted
 */
async function change(wanted) {
  edits++;
  const segments = new Map();
  for (const segment of [...unsent?.seg ?? [], ...wanted.seg ?? []]) {
    segments.set(segment.id, { ...segments.get(segment.id), ...segment });
  }
  const nl = (unsent?.nl || wanted.nl) && { ...unsent?.nl, ...wanted.nl };
  unsent = { ...unsent, ...wanted, nl, seg: segments.size ? [...segments.values()] : undefined };
  if (sending) return;
  sending = true;
  const shown = element(`view-${view}`);
  try {
    tell(shown, "");
    while (unsent) {
      const body = unsent;
      unsent = null;
      await postState(body);
      await sleep(50);
    }
  } catch (error) {
    unsent = null;
    tell(shown, error);
  }
  sending = false;
  // The poll says so if the device has gone.
  await readLights().catch(() => {});
}

/**
 * A request that must not be merged with others, such as saving a preset.
 * @param {object} body
 */
async function command(body) {
  while (sending) await sleep(20);
  await postState(body);
  await readLights();
}

/** The segments that the colour and effect controls change. */
function selectedSegments() {
  const selected = lights.state.seg.filter(({ sel }) => sel);
  return selected.length ? selected : lights.state.seg.slice(0, 1);
}

/** @param {Partial<Segment>} wanted */
const changeSelected = (wanted) => change({ seg: selectedSegments().map(({ id }) => ({ id, ...wanted })) });

const segmentName = (/** @type {Segment} */ { id, n }) => n || `Segment ${id}`;
