// What the controller adds to the status.

/**
 * @typedef {{fps: number, resends: number, failures: number, margin_us: ?number, ma: number,
 *   max_ma: number}} Health
 * @typedef {{lights_locked: boolean, health: Health,
 *   live: ?{protocol: string, address: string}}} ControllerStatus
 */

const controller = () => /** @type {Status & ControllerStatus} */ (device);

query("#health dl", HTMLElement).prepend(...element("figures").children);
element("health").append(element("figures-hint"));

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
