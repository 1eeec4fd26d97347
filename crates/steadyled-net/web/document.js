"use strict";

// Finding and filling the parts of the page. The device serves all scripts as one, this one first.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 */
function query(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${selector}`);
}

const element = (/** @type {string} */ id) => query(`#${id}`, HTMLElement);
const input = (/** @type {string} */ id) => query(`#${id}`, HTMLInputElement);
const form = (/** @type {string} */ id) => query(`#${id}`, HTMLFormElement);
const capital = (/** @type {string} */ text) => text.charAt(0).toUpperCase() + text.slice(1);
const sleep = (/** @type {number} */ ms) => new Promise((wake) => setTimeout(wake, ms));

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
const make = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

/**
 * Unchanged text is left alone, or screen readers would say it again.
 * @type {(id: string, text: string) => void}
 */
const setText = (id, text) => {
  if (element(id).textContent !== text) element(id).textContent = text;
};

/** @param {unknown} why */
function sentence(why) {
  const text = why instanceof Error ? why.message : String(why);
  return text && capital(text) + (/[.…]$/.test(text) ? "" : ".");
}

/** @type {(within: Element, why: unknown, kind?: "busy" | "good") => void} */
const tell = (within, why, kind) => {
  const note = query(".note", HTMLElement, within);
  note.classList.toggle("busy", kind === "busy");
  note.classList.toggle("good", kind === "good");
  note.textContent = sentence(why);
  if (why) note.scrollIntoView({ block: "nearest" });
};

/** @type {(id: string, action: (sent: HTMLFormElement) => Promise<void>) => void} */
const onSubmit = (id, action) => {
  const sent = form(id);
  const button = query("button:not([type])", HTMLButtonElement, sent);
  sent.addEventListener("submit", async (event) => {
    event.preventDefault();
    button.disabled = true;
    tell(sent, "");
    await action(sent).catch((error) => tell(sent, error));
    button.disabled = false;
  });
};
