// Requests to the device, and the admin password.

const TIMEOUT_MS = 8000;
const UPLOAD_TIMEOUT_MS = 600_000;

class Refusal extends Error {
  /** @param {number} status @param {string} why */
  constructor(status, why) {
    super(why);
    this.status = status;
  }
}

let password = "";
try {
  password = sessionStorage.getItem("password") ?? "";
} catch { /* Some captive-portal windows have no storage. */ }

/** @param {string} value */
function keepPassword(value) {
  password = value;
  try {
    sessionStorage.setItem("password", value);
  } catch { /* It then lasts until the page is loaded again. */ }
}

/** @type {Promise<unknown>} */
let lastRequest = Promise.resolve();

/**
 * Sends a GET, or a POST of `body`, once all earlier requests have ended: the device has few
 * sockets. `fetch` cannot report an upload's progress.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @param {boolean} asAdmin
 * @returns {Promise<T>}
 */
function request(path, body, asAdmin = false) {
  const answer = lastRequest.then(() => new Promise((resolve, reject) => {
    const http = new XMLHttpRequest();
    const isImage = body instanceof Blob;
    http.open(body ? "POST" : "GET", path);
    http.responseType = "json";
    http.timeout = isImage ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS;
    if (asAdmin && password) {
      const bytes = new TextEncoder().encode(`admin:${password}`);
      http.setRequestHeader("Authorization", `Basic ${btoa(String.fromCharCode(...bytes))}`);
    }
    if (body) http.setRequestHeader("Content-Type", `application/${isImage ? "octet-stream" : "json"}`);
    if (isImage) http.upload.onprogress = showProgress;
    http.onloadend = () => {
      const { status, response } = http;
      if (status === 200 && response) resolve(response);
      else if (status < 400) reject(new Error("the device does not answer"));
      else reject(new Refusal(status, response?.error ?? `the device answered ${status}`));
    };
    http.send(isImage ? body : body && JSON.stringify(body));
  }));
  // The pause lets the caller keep a password that it has just set, before the next request needs it.
  lastRequest = answer.catch(() => {}).then(() => sleep(0));
  return answer;
}

/** @param {string} why */
async function askPassword(why) {
  const dialog = query("#login", HTMLDialogElement);
  setText("login-note", sentence(why));
  dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
  await new Promise((closed) => dialog.addEventListener("close", closed, { once: true }));
  if (dialog.returnValue !== "unlock") throw new Error("this needs the admin password");
  keepPassword(input("password").value || password);
  input("password").value = "";
}

/**
 * A request that asks for the admin password until it has the right one.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<T>}
 */
async function adminRequest(path, body) {
  for (let why = ""; ;) {
    if (!password && device.admin_set) await askPassword(why);
    try {
      return await request(path, body, true);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status === 429) error.message += ". Until then, the right one is refused too";
      if (error.status !== 401) throw error;
      why = password && error.message;
      device.admin_set = true;
      keepPassword("");
    }
  }
}
