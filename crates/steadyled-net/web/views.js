// Which view is shown, and what keeps it fresh.

/** What the program adds. Its script comes after this one, and replaces what it needs. */
const program = {
  /** The view that opens first. */
  home: "settings",
  /** Runs once, when the first status has come. */
  start: async () => {},
  showStatus: () => {},
  /** Runs when another view has been opened. */
  showView: () => {},
  /** @type {(place: HTMLElement, settings: Settings) => void} Runs before its fields are filled. */
  makeFields: () => {},
  /** @type {() => Settings} Those in the settings' view that are more than one named field. */
  moreSettings: () => ({}),
  /** @type {(withStatus: boolean) => Promise<number>} Gives the pause to the next call. */
  refresh: async () => STATUS_MS,
};

/** @type {Map<string, () => Promise<void>>} What each view loads when it is opened. */
const VIEWS = new Map([["settings", openSettings], ["system", readStatus], ["wifi", openWifi]]);
let view = "";

/** @param {string} name */
function showView(name) {
  view = name;
  for (const part of document.querySelectorAll("main > .view")) {
    part.toggleAttribute("hidden", part.id !== `view-${name}`);
  }
  for (const note of document.querySelectorAll(".note:not(.busy)")) note.textContent = "";
  for (const tab of element("tabs").querySelectorAll("a")) {
    tab.setAttribute("aria-current", String(tab.hash === `#${name}`));
  }
  program.showView();
}

function route() {
  const asked = device.setup ? "wifi" : location.hash.slice(1);
  const name = VIEWS.has(asked) ? asked : program.home;
  // A reload in the middle of set-up comes back to it.
  if (device.setup) history.replaceState(null, "", "#wifi");
  showView(name);
  VIEWS.get(name)?.().catch((error) => {
    if (name !== "system") tell(element(`view-${name}`), error);
  });
}

async function poll() {
  for (let statusDue = 0, away = false; ;) {
    if (document.hidden) {
      await new Promise((shown) => document.addEventListener("visibilitychange", shown, { once: true }));
    }
    let pause = STATUS_MS;
    try {
      const withStatus = !restarting && (away || performance.now() >= statusDue);
      if (withStatus) {
        await readStatus();
        statusDue = performance.now() + STATUS_MS;
      }
      if (view) pause = await program.refresh(withStatus);
      else {
        await program.start();
        addEventListener("hashchange", route);
        route();
        pause = 0;
      }
      away = false;
    } catch {
      away = true;
    }
    // The access point closes after set-up, as it should.
    const expected = restarting || view === "done";
    setText("away", away && !expected ? "The device does not answer. Trying again…" : "");
    await sleep(pause);
  }
}

addEventListener("DOMContentLoaded", poll);
