// The view of the lights: power, brightness, the effect and its controls, fades and the nightlight.

const COLOR_NAMES = ["Colour", "Background", "Accent"];
/** The palette that is made of the segment's three colours. */
const OWN_COLORS = "colors";

/** @type {{effects: string[], palettes: string[], controls: string[]} | undefined} */
let catalog;

/**
 * The names of the controls that an effect uses, from its line of `/json/fxdata`: sliders, colours
 * and palette. `!` is the usual name, and a control without one is not used.
 * @param {string} line
 */
function usedControls(line) {
  const [sliders, colors = "!,!,!", palette = "!"] = (line || "!,!").split(";");
  /** @type {(list: string, usual: string[]) => string[]} */
  const names = (list, usual) => usual.map((name, at) => (list.split(",")[at] ?? "").replace("!", name));
  return { sliders: names(sliders, ["Speed", "Intensity"]), colors: names(colors, COLOR_NAMES), palette };
}

/** @param {NonNullable<typeof catalog>} known */
function showEffect({ effects, palettes, controls }) {
  const [segment] = selectedSegments();
  fill(element("effects"), effects, (name, fx) =>
    chip(capital(name), { type: "radio", name: "fx", onchange: () => changeSelected({ fx }) }));
  element("effects").querySelectorAll("input").forEach((radio, fx) => (radio.checked = fx === segment.fx));
  fill(select("pal"), palettes, (name, id) => new Option(capital(name), String(id)));
  showChoice(select("pal"), segment.pal);

  const { sliders, colors, palette } = usedControls(controls[segment.fx]);
  /** @type {const} */ (["sx", "ix"]).forEach((id, at) => {
    const label = query(`label:has(#${id})`, HTMLElement);
    label.hidden = !sliders[at];
    label.childNodes[0].textContent = sliders[at];
    showSlider(input(id), segment[id]);
  });
  element("effect-sliders").hidden = !sliders.some(Boolean);
  element("palette-field").hidden = !palette;
  const usesAll = palette && palettes[segment.pal].toLowerCase() === OWN_COLORS;
  // On a phone the colours are above the effects, which must not move from under the finger.
  const top = () => element("effects").getBoundingClientRect().top;
  const before = top();
  showColors(usesAll ? COLOR_NAMES : colors);
  if (scrollY) scrollBy(0, top() - before);
}

function showSelection() {
  const { seg } = lights.state;
  element("selection").hidden = seg.length < 2;
  const boxes = () => [...element("selected").querySelectorAll("input")];
  const onchange = () => {
    // The controls below need a segment, so the last one stays.
    if (boxes().some(({ checked }) => checked)) {
      lights.state.seg.forEach((segment, at) => (segment.sel = boxes()[at].checked));
      change({ seg: lights.state.seg.map(({ id, sel }) => ({ id, sel })) });
    } else showSelection();
  };
  fill(element("selected"), seg.map(segmentName), (name) => chip(name, { type: "checkbox", onchange }));
  boxes().forEach((box, at) => (box.checked = selectedSegments().includes(seg[at])));
}

/** @param {State} state */
function showTimes({ transition, nl }) {
  for (const [id, value] of Object.entries({ transition: transition / 10, "nl-dur": nl.dur })) {
    if (document.activeElement !== input(id)) input(id).value = String(value);
  }
  input("nl-on").checked = nl.on;
  if (select("nl-mode").selectedIndex !== nl.mode) select("nl-mode").selectedIndex = nl.mode;
  showSlider(input("nl-tbri"), nl.tbri);
  setText("nl-left", nl.on ? `${Math.ceil(nl.rem / 60)} min left` : "");
}

addLightView("lights", async () => {
  const { state } = lights;
  input("on").checked = state.on;
  showSlider(input("bri"), state.bri);
  showSelection();
  showTimes(state);
  catalog ??= {
    effects: await request("/json/eff"),
    palettes: await request("/json/pal"),
    controls: await request("/json/fxdata"),
  };
  showEffect(catalog);
}, () => (catalog = undefined));

/** @type {(id: string, action: (value: number) => void) => void} */
const onNumber = (id, action) => {
  input(id).onchange = () => input(id).reportValidity() && action(input(id).valueAsNumber);
};

input("on").onchange = () => change({ on: input("on").checked });
onSlide(input("bri"), (bri) => change({ bri, on: input("on").checked }));
onSlide(input("sx"), (sx) => changeSelected({ sx }));
onSlide(input("ix"), (ix) => changeSelected({ ix }));
select("pal").onchange = () => changeSelected({ pal: select("pal").selectedIndex });
onNumber("transition", (seconds) => change({ transition: Math.round(seconds * 10) }));
input("nl-on").onchange = () => change({ nl: { on: input("nl-on").checked } });
onNumber("nl-dur", (dur) => change({ nl: { dur } }));
select("nl-mode").onchange = () => change({ nl: { mode: select("nl-mode").selectedIndex } });
onSlide(input("nl-tbri"), (tbri) => change({ nl: { tbri } }));

program.home = "lights";
element("tabs").prepend(make("a", { href: "#lights" }, "Lights"), make("a", { href: "#presets" }, "Presets"));
Object.assign(element("done-next"), { href: "#lights", textContent: "Go to the lights" });
