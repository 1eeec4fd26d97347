// Controls that several views use.

const select = (/** @type {string} */ id) => query(`#${id}`, HTMLSelectElement);
const copyOf = (/** @type {string} */ id) =>
  document.importNode(query(`#${id}`, HTMLTemplateElement).content, true);
const toHex = (/** @type {number[]} */ color) =>
  `#${color.slice(0, 3).map((part) => part.toString(16).padStart(2, "0")).join("")}`;
const fromHex = (/** @type {string} */ hex) =>
  (hex.match(/\w\w/g) ?? []).map((part) => parseInt(part, 16));

/** @type {(slider: HTMLInputElement, value: number) => void} */
const showSlider = (slider, value) => {
  slider.valueAsNumber = value;
  slider.previousElementSibling?.replaceChildren(`${value && Math.max(1, Math.round(value / 2.55))}%`);
};

/** @type {(slider: HTMLInputElement, action: (value: number) => void) => void} */
const onSlide = (slider, action) => {
  slider.oninput = () => {
    showSlider(slider, slider.valueAsNumber);
    action(slider.valueAsNumber);
  };
};

/**
 * An open menu closes when its value is set, even to the same.
 * @type {(menu: HTMLSelectElement, value: number) => void}
 */
const showChoice = (menu, value) => {
  if (menu.value !== String(value)) menu.value = String(value);
};

/** @type {(text: string, properties: object) => HTMLElement} A radio button or checkbox, as a button. */
const chip = (text, properties) => make("label", {}, make("input", properties), make("span", {}, text));

/** @type {WeakMap<Element, string>} */
const builtFrom = new WeakMap();

/**
 * Fills `place` anew only when `source` has changed, since that loses the keyboard's focus.
 * @type {<T>(place: Element, source: T[], build: (item: T, index: number) => Node) => void}
 */
const fill = (place, source, build) => {
  const key = JSON.stringify(source);
  if (builtFrom.get(place) === key) return;
  builtFrom.set(place, key);
  place.replaceChildren(...source.map(build));
};

/** @type {(template: string, addButton: string) => HTMLElement} A row of a list, which removes itself. */
const removableRow = (template, addButton) => {
  const row = query(".entry", HTMLElement, copyOf(template));
  query("button", HTMLElement, row).onclick = () => {
    row.remove();
    element(addButton).hidden = false;
    element(addButton).focus();
  };
  return row;
};

// The browser cannot point at a wrong field that is folded away.
addEventListener("invalid", ({ target }) => {
  if (target instanceof Element) target.closest("details")?.setAttribute("open", "");
}, true);
