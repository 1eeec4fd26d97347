// The strip's settings.

/**
 * @typedef {{models: {id: string, name: string, order: string}[], orders: string[], more_orders: string[],
 *   outputs: string[], max_leds: number}} Choices
 */

element("device-settings").append(...element("access").children);

program.start = async () => {
  /** @type {Choices} */
  const { models, orders, more_orders, outputs, max_leds } = await request("/api/choices");
  for (const strip of document.querySelectorAll(".own")) {
    strip.replaceChildren(query("#strip", HTMLTemplateElement).content.cloneNode(true));
    const [model, order, output] = strip.querySelectorAll("select");
    model.append(...models.map(({ id, name }) => new Option(name, id)));
    order.append(...[...orders, ...more_orders].map((id) => new Option(id.toUpperCase(), id)));
    output.append(...outputs.map((id) => new Option(id.toUpperCase(), id)));
    model.onchange = () => (order.value = models[model.selectedIndex].order);
    query("[name=leds]", HTMLInputElement, strip).max = String(max_leds);
  }
};
