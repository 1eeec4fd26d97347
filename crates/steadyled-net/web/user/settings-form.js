// A field for each of a user's own settings, chosen by the type of its value.

/** @param {string} name @param {unknown} value */
function settingField(name, value) {
  const title = capital(name.replaceAll("_", " "));
  if (typeof value === "boolean") {
    return make("label", { className: "check" }, make("input", { name, type: "checkbox" }), title);
  }
  const isNumber = typeof value === "number";
  const field = make("input", isNumber ? { name, type: "number", step: "any", required: true } : { name });
  if (!isNumber) field.dataset.kind = typeof value === "string" ? "text" : "json";
  return make("label", {}, title, field);
}

program.makeFields = (/** @type {HTMLElement} */ place, /** @type {Settings} */ settings) => {
  const own = Object.entries(settings).filter(([name]) => !["name", "ssid", "country"].includes(name));
  place.replaceChildren(make("h2", {}, device.program), ...own.map((entry) => settingField(...entry)));
  place.hidden = !own.length;
};
