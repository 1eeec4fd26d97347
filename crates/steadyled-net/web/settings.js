// The settings of the device and of its program.

/** @typedef {Record<string, unknown>} Settings */

/** @param {Element} within */
const fields = (within) =>
  [...within.querySelectorAll("input"), ...within.querySelectorAll("select")].filter(({ name }) => name);

/** @param {Element} within */
async function loadSettings(within) {
  /** @type {Settings} */
  const settings = await adminRequest("/api/settings");
  program.makeFields(query(".own", HTMLElement, within), settings);
  for (const field of fields(within)) {
    const value = settings[field.name];
    if (typeof value === "boolean") Object.assign(field, { checked: value });
    else if (field.dataset.kind === "json") field.value = JSON.stringify(value);
    else field.value = String(value ?? "");
  }
}

/** @type {(name: string, text: string) => unknown} */
const readJson = (name, text) => {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${name} must be JSON, such as [1, 2] or null`);
  }
};

/** @param {Element} within */
function readFields(within) {
  /** @type {Settings} */
  const settings = {};
  for (const field of fields(within)) {
    const { name, type, value, dataset: { kind } } = field;
    if (field instanceof HTMLInputElement && type === "checkbox") settings[name] = field.checked;
    else if (kind === "json") settings[name] = readJson(name, value);
    else if (value || kind === "text") settings[name] = type === "number" ? Number(value) : value;
  }
  return settings;
}

/** @param {Settings} settings @returns {Promise<boolean>} Whether the device restarts. */
async function saveSettings(settings) {
  /** @type {{restarting: boolean}} */
  const answer = await adminRequest("/api/settings", settings);
  if (settings.admin_password) keepPassword(String(settings.admin_password));
  return answer.restarting;
}

async function openSettings() {
  form("settings").hidden = true;
  form("unlock").hidden = !device.admin_set;
  if (!device.admin_set) return;
  await loadSettings(form("settings"));
  form("unlock").hidden = true;
  form("settings").hidden = false;
}

onSubmit("unlock", openSettings);
onSubmit("settings", async (sent) => {
  const fields = { ...readFields(sent), ...program.moreSettings() };
  const losesAddress = location.hostname.startsWith(device.host) && fields.name !== device.name;
  const restarts = await saveSettings(fields);
  query("[name=admin_password]", HTMLInputElement, sent).value = "";
  if (losesAddress) {
    const where = device.network.address ?? "its new name";
    return tell(sent, `Saved. The old name has gone; open the device at ${where}.`, "good");
  }
  if (restarts) return awaitRestart(sent, "Saved. ");
  await readStatus();
  tell(sent, "Saved", "good");
});
