// What the controller adds to the system's view: its health, and backup and restore.

query("#health dl", HTMLElement).prepend(...element("figures").children);
element("health").append(element("figures-hint"));
element("view-system").append(form("backup"), form("restore"));

program.showStatus = () => {
  const { health, live } = controller();
  const number = (/** @type {number} */ value) => value.toLocaleString("en-GB");
  setText("fps", `${health.fps} fps`);
  setText("ma", `${number(health.ma)}${health.max_ma ? ` of ${number(health.max_ma)}` : ""} mA`);
  setText("margin", health.margin_us === null ? "No refills" : `${number(health.margin_us)} µs`);
  setText("resends", number(health.resends));
  setText("failures", number(health.failures));
  setText("source", live ? `Showing ${live.protocol} data from ${live.address}` : "Live preview");
};

onSubmit("backup", async () => {
  const backup = JSON.stringify(await adminRequest("/api/backup"));
  const href = URL.createObjectURL(new Blob([backup], { type: "application/json" }));
  make("a", { href, download: `${device.host}.json` }).click();
});

onSubmit("restore", async (sent) => {
  const [file] = input("backup-file").files ?? [];
  if (!confirm(`Replace this device's presets, and any settings, with those of ${file.name}?`)) return;
  /** @type {{restarting: boolean, presets: number, replaced: number}} */
  const answer = await adminRequest("/api/backup", file);
  sent.reset();
  let done = `Restored, with ${answer.presets} preset${answer.presets === 1 ? "" : "s"}. `;
  if (answer.replaced) done += `Effects and palettes of WLED's that were replaced: ${answer.replaced}. `;
  if (answer.restarting) return awaitRestart(sent, done);
  await readStatus();
  tell(sent, done.trim(), "good");
});
