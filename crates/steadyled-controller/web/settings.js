// The controller's settings: the strip, more outputs, the matrix and live data.

/**
 * @typedef {{models: {id: string, name: string, order: string}[], orders: string[], more_orders: string[],
 *   outputs: string[], max_leds: number, max_outputs: number, max_total_leds: number}} Choices
 * @typedef {{pin?: number, leds: number, order: string}} Output
 * @typedef {{width: number, height: number, start: string, vertical: boolean, serpentine: boolean}} Wiring
 * @typedef {{panel: Wiring, panels?: Wiring, odd_rows_turned?: boolean}} Matrix
 */

/** @type {Wiring} */
const ONE_PANEL = { width: 1, height: 1, start: "top-left", vertical: false, serpentine: false };
const USUAL_PANEL = { ...ONE_PANEL, width: 16, height: 16, serpentine: true };

/** @type {Choices} */
let choices;

element("device-settings").append(...element("access").children);
query("#settings > .actions", HTMLElement).before(element("more-settings"));
for (const legend of element("matrix").querySelectorAll("legend")) legend.after(copyOf("wiring"));

const orderOptions = () =>
  [...choices.orders, ...choices.more_orders].map((id) => new Option(id.toUpperCase(), id));

/** @param {Output} output */
function addOutput({ pin, leds, order }) {
  const row = removableRow("output", "add-output");
  const [pinField, ledsField] = row.querySelectorAll("input");
  const orders = query("select", HTMLSelectElement, row);
  orders.append(...orderOptions());
  [pinField.value, ledsField.value, orders.value] = [String(pin ?? ""), String(leds), order];
  ledsField.max = String(choices.max_leds);
  element("outputs").append(row);
  element("add-output").hidden = element("outputs").children.length + 1 >= choices.max_outputs;
  return pinField;
}

/** @param {Element} row @returns {Output} */
function readOutput(row) {
  const [pin, leds] = [...row.querySelectorAll("input")].map(({ valueAsNumber }) => valueAsNumber);
  return { pin, leds, order: query("select", HTMLSelectElement, row).value };
}

/** @type {(id: string, wiring: Wiring) => void} */
const showWiring = (id, wiring) => {
  const [width, height, vertical, serpentine] = element(id).querySelectorAll("input");
  [width.valueAsNumber, height.valueAsNumber] = [wiring.width, wiring.height];
  [vertical.checked, serpentine.checked] = [wiring.vertical, wiring.serpentine];
  query("select", HTMLSelectElement, element(id)).value = wiring.start;
};

/** @param {string} id @returns {Wiring} */
function readWiring(id) {
  const [width, height, vertical, serpentine] = element(id).querySelectorAll("input");
  return {
    width: width.valueAsNumber,
    height: height.valueAsNumber,
    start: query("select", HTMLSelectElement, element(id)).value,
    vertical: vertical.checked,
    serpentine: serpentine.checked,
  };
}

function showMatrixFields() {
  const matrix = query("#matrix", HTMLFieldSetElement);
  matrix.hidden = matrix.disabled = !input("is-matrix").checked;
}

program.start = async () => {
  choices = await request("/api/choices");
  const { models, outputs, max_leds, max_outputs, max_total_leds } = choices;
  for (const strip of document.querySelectorAll(".own")) {
    strip.replaceChildren(copyOf("strip"));
    const [model, order, output] = strip.querySelectorAll("select");
    model.append(...models.map(({ id, name }) => new Option(name, id)));
    order.append(...orderOptions());
    output.append(...outputs.map((id) => new Option(id.toUpperCase(), id)));
    model.onchange = () => {
      for (const menu of [order, ...element("outputs").querySelectorAll("select")]) {
        menu.value = models[model.selectedIndex].order;
      }
    };
    query("[name=leds]", HTMLInputElement, strip).max = String(max_leds);
  }
  element("outputs-card").hidden = max_outputs < 2;
  const limits = `Up to ${max_outputs} outputs and ${max_total_leds.toLocaleString("en-GB")} LEDs in all.`;
  setText("outputs-hint", `Each carries on from the one before, with the same model and budget. ${limits}`);
};

program.makeFields = (/** @type {HTMLElement} */ _, /** @type {Settings} */ settings) => {
  const { more_outputs, matrix } = /** @type {{more_outputs: Output[], matrix: ?Matrix}} */ (settings);
  element("outputs").replaceChildren();
  element("add-output").hidden = false;
  more_outputs.forEach(addOutput);
  element("outputs-card").toggleAttribute("open", more_outputs.length > 0);
  element("matrix-card").toggleAttribute("open", (input("is-matrix").checked = !!matrix));
  showWiring("panel", matrix?.panel ?? USUAL_PANEL);
  showWiring("panels", matrix?.panels ?? ONE_PANEL);
  input("turned").checked = !!matrix?.odd_rows_turned;
  showMatrixFields();
};

program.moreSettings = () => ({
  more_outputs: [...element("outputs").children].map(readOutput),
  matrix: input("is-matrix").checked
    ? { panel: readWiring("panel"), panels: readWiring("panels"), odd_rows_turned: input("turned").checked }
    : null,
});

input("is-matrix").onchange = showMatrixFields;
element("add-output").onclick = () => {
  const { leds, order } = readFields(query("#settings .own", HTMLElement));
  addOutput({ leds: Number(leds ?? 1), order: String(order) }).focus();
};
