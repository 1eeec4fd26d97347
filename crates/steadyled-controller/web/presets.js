// The view of the presets and playlists.

/**
 * @typedef {{ps: number[], dur?: number | number[], transition?: number | number[], repeat?: number,
 *   end?: number, r?: boolean | number}} Playlist
 * @typedef {{id: number, name: string, playlist?: Playlist}} Preset
 */

const LAST_PRESET = 250;
/** In tenths of a second, as all of a playlist's times are. */
const USUAL_STEP = 100;

/** @type {Preset[]} */
let presets = [];
/** @type {number | undefined} `info.fs.pmt` when they were read. */
let presetsRead;

async function readPresets() {
  const changed = lights.info.fs.pmt;
  /** @type {Record<string, {n?: string, playlist?: Playlist}>} */
  const stored = await request("/presets.json");
  /** @type {{def: {ps: number}}} */
  const { def } = await request("/json/cfg");
  presets = Object.entries(stored).filter(([id]) => id !== "0")
    .map(([id, { n, playlist }]) => ({ id: Number(id), name: n || `Preset ${id}`, playlist }));
  presetsRead = changed;
  offer(select("boot"), presets, def.ps, "As the lights were left");
  offer(select("end"), scenes(), Number(select("end").value), "Stay as it is");
  for (const menu of element("entries").querySelectorAll("select")) offer(menu, scenes(), Number(menu.value));
}

/** The presets that are not playlists. */
const scenes = () => presets.filter(({ playlist }) => !playlist);

/** @type {(menu: HTMLSelectElement, choices: Preset[], chosenId: number, none?: string) => void} */
const offer = (menu, choices, chosenId, none) => {
  const all = none ? [{ id: 0, name: none }, ...choices] : choices;
  menu.replaceChildren(...all.map(({ id, name }) => new Option(name, String(id), false, id === chosenId)));
};

/** @param {object} body */
const presetCommand = (body) => {
  tell(element("view-presets"), "");
  return command(body).catch((error) => tell(element("view-presets"), error));
};

/** @param {Preset} preset */
function presetRow({ id, name, playlist }) {
  /** @type {(text: string, verb: string, onclick: () => unknown) => HTMLElement} */
  const tool = (text, verb, onclick) =>
    make("button", { className: "plain small", title: verb, ariaLabel: `${verb} ${name}`, onclick }, text);
  const remove = async () => {
    if (!confirm(`Delete ${name}?`)) return;
    await presetCommand({ pdel: id });
    query("#save-preset button", HTMLElement).focus({ preventScroll: true });
  };
  const apply = { className: "plain preset", value: id, onclick: () => presetCommand({ ps: id }) };
  const edit = playlist ? [tool("Edit", "Edit", () => editPlaylist(name, playlist))] : [];
  const button = make("button", apply, make("bdi", {}, name));
  return make("div", { className: "entry" }, button, ...edit, tool("×", "Delete", remove));
}

/**
 * Saves under a free number, or over the preset of the same name.
 * @type {(sent: HTMLFormElement, n: string, content: object) => Promise<void>}
 */
const savePreset = async (sent, n, content) => {
  // Another app may have taken a number since the list was read.
  await readPresets();
  const old = presets.find(({ name }) => name === n);
  if (old && !confirm(`Replace ${n}?`)) return;
  let psave = old?.id ?? 1;
  while (!old && presets.some(({ id }) => id === psave)) psave++;
  if (psave > LAST_PRESET) throw new Error("there is no room for another preset");
  await command({ psave, n, ...content });
  tell(sent, "Saved", "good");
};

/** @type {(id: number, tenths: number, transition?: number) => void} */
const addEntry = (id, tenths, transition) => {
  const row = removableRow("entry", "add-entry");
  offer(query("select", HTMLSelectElement, row), scenes(), id);
  query("input", HTMLInputElement, row).value = String(tenths / 10);
  if (transition !== undefined) row.dataset.transition = String(transition);
  element("entries").append(row);
};

/** @type {(name: string, playlist: Playlist) => void} */
const editPlaylist = (name, { ps, dur, transition, repeat = 0, end = 0, r }) => {
  /** @type {(times: Playlist["dur"], at: number) => number | undefined} The last time holds for the rest. */
  const time = (times, at) => [times].flat().slice(0, at + 1).pop();
  element("entries").replaceChildren();
  ps.forEach((id, at) => addEntry(id, time(dur, at) ?? USUAL_STEP, time(transition, at)));
  input("playlist-name").value = name;
  input("repeat").value = String(repeat);
  offer(select("end"), scenes(), end, "Stay as it is");
  input("shuffle").checked = !!r;
  element("playlist-card").setAttribute("open", "");
  input("playlist-name").focus();
};

addLightView("presets", async () => {
  if (presetsRead !== lights.info.fs.pmt) await readPresets();
  const { ps, pl } = lights.state;
  fill(element("presets"), presets, presetRow);
  for (const button of element("presets").querySelectorAll(".preset")) {
    button.setAttribute("aria-current", String([ps, pl].includes(Number(button.getAttribute("value")))));
  }
  element("no-presets").hidden = !!presets.length;
  element("boot-field").hidden = !presets.length || !device.admin_set;
  element("playlist-card").hidden = !scenes().length;
  element("playing").hidden = pl < 0;
}, () => (presetsRead = undefined));

onSubmit("save-preset", (sent) => {
  const content = { ib: input("with-brightness").checked, sb: input("with-bounds").checked };
  return savePreset(sent, input("preset-name").value, content);
});

onSubmit("save-playlist", async (sent) => {
  const rows = [...element("entries").querySelectorAll("div")];
  if (!rows.length) throw new Error("a playlist needs at least one step");
  const playlist = {
    ps: rows.map((row) => Number(query("select", HTMLSelectElement, row).value)),
    dur: rows.map((row) => Math.round(query("input", HTMLInputElement, row).valueAsNumber * 10)),
    transition: rows.map(({ dataset }) => Number(dataset.transition ?? lights.state.transition)),
    repeat: input("repeat").valueAsNumber,
    end: Number(select("end").value),
    r: input("shuffle").checked,
  };
  await savePreset(sent, input("playlist-name").value, { o: true, on: true, playlist });
});

element("add-entry").onclick = () => {
  const choices = scenes();
  addEntry(choices[element("entries").children.length % choices.length].id, USUAL_STEP);
};
element("next").onclick = () => presetCommand({ np: true });
element("stop").onclick = () => presetCommand({ playlist: {} });
select("boot").onchange = async () => {
  try {
    await saveSettings({ boot_preset: Number(select("boot").value) });
  } catch (error) {
    presetsRead = undefined;
    tell(element("view-presets"), error);
  }
};
