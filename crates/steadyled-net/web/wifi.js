// Choosing a network, and the first set-up.

/** @typedef {{ssid: string, rssi: number, secured: boolean}} Network */

const JOIN_POLLS = 45;

/** @type {?Network} The chosen network, unless it is a hidden one. */
let chosen = null;

/** @param {?Network} network */
function choose(network) {
  chosen = network;
  element("hidden-field").hidden = input("hidden-ssid").disabled = !!network;
  element("wifi-password-field").hidden = network?.secured === false;
  input("wifi-password").required = !!network?.secured;
}

/** @param {Network} network */
function networkRow(network) {
  const { ssid, rssi, secured } = network;
  const icon = (/** @type {string} */ className, /** @type {string} */ title) =>
    make("i", { className, title, ariaLabel: title, role: "img" });
  const signal = icon("signal", `Signal ${rssi} dBm`);
  signal.style.setProperty("--level", `${Math.max(25, 2.5 * (rssi + 90))}%`);
  const checked = ssid === chosen?.ssid;
  const radio = make("input", { type: "radio", name: "network", checked, onchange: () => choose(network) });
  const icons = secured ? [icon("lock", "Needs a password"), signal] : [signal];
  return make("label", { className: "network" }, radio, make("span", {}, ssid), ...icons);
}

/** The answer holds the last scan and starts the next, so a fresh list takes two requests. */
async function scan() {
  const button = query("#scan", HTMLButtonElement);
  if (button.disabled) return;
  button.disabled = true;
  try {
    for (const wait of [0, 3000]) {
      await sleep(wait);
      if (view !== "wifi") return;
      /** @type {{networks: Network[]}} */
      const { networks } = await adminRequest("/api/networks");
      const list = element("networks");
      const focused = list.contains(document.activeElement);
      // One scan may miss the chosen network.
      if (chosen && !networks.some(({ ssid }) => ssid === chosen?.ssid)) networks.push(chosen);
      list.replaceChildren(...networks.map(networkRow));
      if (focused) [...list.querySelectorAll("input")].find(({ checked }) => checked)?.focus();
    }
  } finally {
    button.disabled = false;
  }
}

/** @param {boolean} isFirst */
function showFirstFields(isFirst) {
  const first = query("#first", HTMLFieldSetElement);
  first.hidden = first.disabled = !isFirst;
}

async function openWifi() {
  // What is typed before the settings have come would be overwritten.
  showFirstFields(false);
  if (device.setup) await loadSettings(element("first"));
  showFirstFields(device.setup);
  await scan();
}

/** @param {string} ssid */
async function awaitJoin(ssid) {
  for (let polls = 0; polls < JOIN_POLLS; polls++) {
    await sleep(1000);
    // The access point drops out while the radio changes channel or the device restarts.
    if (!(await readStatus().then(() => true, () => false))) {
      const advice = `If this lasts, join ${ssid} yourself and open ${device.host}.local`;
      tell(form("view-wifi"), `The device is out of reach. ${advice}`, "busy");
    } else if (device.network.ssid === ssid && !device.network.joining) {
      if (device.network.address) return;
      if (device.network.error) throw new Error(`Could not join ${ssid}: ${device.network.error}. Try again`);
    }
  }
  throw new Error(`No word from the device. Look for it at ${device.host}.local on ${ssid}, or try again`);
}

onSubmit("view-wifi", async (sent) => {
  const ssid = chosen?.ssid ?? input("hidden-ssid").value;
  const wifi_password = chosen?.secured === false ? "" : input("wifi-password").value;
  const first = element("first");
  await saveSettings({ ...(first.hidden ? {} : readFields(first)), ssid, wifi_password });
  showFirstFields(false);
  tell(sent, `Joining ${ssid}…`, "busy");
  await awaitJoin(ssid);
  tell(sent, "");
  sent.reset();
  chosen = null;
  setText("done-ssid", ssid);
  const hosts = { "done-host": `${device.host}.local`, "done-address": device.network.address };
  for (const [id, host] of Object.entries(hosts)) {
    const href = `http://${host}${location.port && `:${location.port}`}/`;
    Object.assign(query(`#${id}`, HTMLAnchorElement), { href, textContent: href });
  }
  history.replaceState(null, "", "#done");
  showView("done");
  element("done-title").focus();
});

element("scan").onclick = () => scan().catch((error) => tell(form("view-wifi"), error));
input("other").onchange = () => choose(null);
input("reveal").onchange = () => {
  for (const id of ["wifi-password", "first-password"]) {
    input(id).type = input("reveal").checked ? "text" : "password";
  }
};
