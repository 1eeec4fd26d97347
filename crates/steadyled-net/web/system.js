// The device's status, updates and restarts.

/**
 * @typedef {{ssid: ?string, address: ?string, rssi: ?number, joining: boolean, error: ?string,
 *   portal: boolean}} Link
 * @typedef {{name: string, host: string, program: string, version: string, chip: string,
 *   setup: boolean, admin_set: boolean, network: Link, warning: ?string}} Status
 */

const STATUS_MS = 2000;

/** @type {Status} */
let device;
let restarting = false;

async function readStatus() {
  device = await request("/api/status");
  const { name, network } = device;
  document.title = name;
  setText("name", name);
  const chip = device.chip.toUpperCase().replace(/32(?=.)/, "32-");
  setText("about", device.setup ? "First set-up" : `${device.program} ${device.version} on ${chip}`);
  setText("rssi", network.rssi === null ? "Not joined" : `${network.rssi} dBm`);
  setText("ssid", network.ssid ?? "none");
  setText("warning", sentence(device.warning ?? ""));
  setText("offline-why", sentence(`not on Wi-Fi${network.error ? `: ${network.error}` : ""}`));
  element("tabs").hidden = device.setup;
  element("offline").hidden = !!network.address || device.setup || view === "wifi";
  for (const part of document.querySelectorAll(".admin-off, .admin-on")) {
    part.toggleAttribute("hidden", part.matches(".admin-off") === device.admin_set);
  }
  program.showStatus();
}

/** @param {HTMLFormElement} sent @param {string} done */
async function awaitRestart(sent, done) {
  tell(sent, `${done}Restarting…`, "busy");
  restarting = true;
  try {
    for (let tries = 0; tries < 30; tries++) {
      await sleep(STATUS_MS);
      if (await readStatus().then(() => true, () => false)) {
        return tell(sent, `${done}The device is back, with version ${device.version}`, "good");
      }
    }
    throw new Error(`${done}The device has not come back at this address`);
  } finally {
    restarting = false;
  }
}

/** @param {ProgressEvent} event */
function showProgress({ loaded, total }) {
  query("#progress", HTMLProgressElement).value = total ? loaded / total : 0;
}

onSubmit("update", async (sent) => {
  const [image] = input("image").files ?? [];
  // A wrong password should not cost a whole upload.
  await adminRequest("/api/settings");
  showProgress(new ProgressEvent("progress"));
  element("progress").hidden = false;
  tell(sent, "Installing. Keep the power on…", "busy");
  try {
    await adminRequest("/api/update", image);
  } catch (error) {
    throw new Error(`${error instanceof Refusal ? "Refused" : "Interrupted"}. ${sentence(error)}`);
  } finally {
    element("progress").hidden = true;
  }
  sent.reset();
  await awaitRestart(sent, "Installed. ");
});

onSubmit("restart", async (sent) => {
  await adminRequest("/api/restart", {});
  await awaitRestart(sent, "");
});
