// The view of the segments: their bounds, direction and grouping.

/** The page counts LEDs from 1, and the API from 0. A segment's end is the same in both. */
const STARTS = ["start", "startY"];

/** A matrix's segments are counted in columns and rows, and a strip is a single row. */
const extent = () => lights.info.leds.matrix ?? { w: lights.info.leds.count, h: 1 };

/** @type {WeakSet<Element>} Cards with typing that has not been sent, which a refresh must leave. */
const beingTyped = new WeakSet();

/** @type {(card: HTMLFormElement, id: number) => void} */
const sendTyped = (card, id) => {
  if (!beingTyped.has(card)) return;
  const typed = [...card.querySelectorAll("input")].filter(({ type }) => ["number", "text"].includes(type));
  const shown = typed.filter((field) => lights.info.leds.matrix || !field.closest(".grid"));
  const wrong = shown.find(({ validity }) => !validity.valid);
  if (wrong) return tell(card, wrong.validationMessage);
  /** @type {Partial<Segment>} */
  const wanted = Object.fromEntries(shown.map(({ name, type, value }) =>
    [name, type === "text" ? value : Number(value) - Number(STARTS.includes(name))]));
  const { start = 0, stop = 1, startY = 0, stopY = 1 } = wanted;
  if (start >= stop || startY >= stopY) return tell(card, "the first must not come after the last");
  tell(card, "");
  beingTyped.delete(card);
  change({ seg: [{ ...wanted, id }] });
};

/** @param {number} id */
function segmentCard(id) {
  const card = query("form", HTMLFormElement, copyOf("segment"));
  for (const field of card.querySelectorAll("input")) {
    const set = (/** @type {unknown} */ value) => change({ seg: [{ id, [field.name]: value }] });
    if (field.type === "checkbox") field.onchange = () => set(field.checked);
    else if (field.type === "range") onSlide(field, set);
    else {
      field.oninput = () => beingTyped.add(card);
      field.onchange = field.onblur = () => sendTyped(card, id);
    }
  }
  query("button", HTMLElement, card).onclick = async () => {
    await command({ seg: [{ id, stop: 0 }] }).catch((error) => tell(card, error));
    element("add-segment").focus();
  };
  return card;
}

/** @type {(card: HTMLFormElement, segment: Segment) => void} */
const showSegment = (card, segment) => {
  const [{ w, h }, isAlone] = [extent(), lights.state.seg.length === 1];
  const isMatrix = !!lights.info.leds.matrix;
  // The power and brightness of a segment that is all there is are the strip's own.
  const isWhole = isAlone && segment.stop - segment.start === w
    && (segment.stopY ?? 1) - (segment.startY ?? 0) === h;
  const hidden = { ".grid": !isMatrix, ".line": isMatrix, ".part": isWhole, button: isAlone };
  for (const [selector, isHidden] of Object.entries(hidden)) {
    for (const part of card.querySelectorAll(selector)) part.toggleAttribute("hidden", isHidden);
  }
  query("h2", HTMLElement, card).textContent = card.ariaLabel = segmentName(segment);
  for (const field of card.querySelectorAll("input")) {
    const { name, type } = field;
    const value = Reflect.get(segment, name);
    if (/^st/.test(name)) field.max = String(name.endsWith("Y") ? h : w);
    if (type === "checkbox") field.checked = !!value;
    else if (type === "range") showSlider(field, value);
    else if (!beingTyped.has(card)) {
      const text = String(type === "text" ? value ?? "" : (value ?? 0) + Number(STARTS.includes(name)));
      if (field.value !== text) field.value = text;
    }
  }
};

/** A new segment takes the LEDs that are free at the end, or else half of the longest segment. */
async function addSegment() {
  const { seg } = lights.state;
  let id = 0;
  while (seg.some((segment) => segment.id === id)) id++;
  /** @type {Partial<Segment>[]} */
  const others = seg.map((segment) => ({ id: segment.id, sel: false }));
  /** @type {Partial<Segment>} */
  let bounds = { start: Math.max(...seg.map(({ stop }) => stop)), stop: extent().w };
  if (bounds.start === bounds.stop) {
    const longest = seg.reduce((one, next) => (next.stop - next.start > one.stop - one.start ? next : one));
    const { start, stop, startY, stopY } = longest;
    const middle = Math.floor((start + stop) / 2);
    if (middle > start) Object.assign(others[seg.indexOf(longest)], { start, stop: middle });
    bounds = { start: middle, stop, startY, stopY };
  } else if (lights.info.leds.matrix) Object.assign(bounds, { startY: 0, stopY: extent().h });
  await command({ seg: [...others, { id, ...bounds, sel: true }] });
}

addLightView("segments", () => {
  const { seg } = lights.state;
  fill(element("segments"), seg.map(({ id }) => id), segmentCard);
  element("segments").querySelectorAll("form").forEach((card, at) => showSegment(card, seg[at]));
  element("add-segment").hidden = seg.length >= lights.info.leds.maxseg;
});

element("add-segment").onclick = () => addSegment().catch((error) => tell(element("view-segments"), error));
