// Requests to `tombac serve`. Each gives `undefined` if the server cannot be reached.

/** @typedef {{ status: number, text: string }} Reply */

/** A poll that hangs, as one may through a tunnel after a sleep, must not stop the next. */
const POLL_TIMEOUT_MS = 30_000;

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Reply | undefined>}
 */
async function request(path, options) {
  try {
    const response = await fetch(`api/${path}`, options);
    return { status: response.status, text: await response.text() };
  } catch {
    return undefined;
  }
}

/** @param {string} path */
export const get = (path) => request(path, { signal: AbortSignal.timeout(POLL_TIMEOUT_MS) });

/**
 * @param {string} path
 * @param {object} body
 * @param {RequestInit} options
 */
export function post(path, body, options = {}) {
  const headers = { "Content-Type": "application/json" };
  return request(path, { method: "POST", headers, body: JSON.stringify(body), ...options });
}

/**
 * Runs tasks one after another. They then arrive in order, and leave the browser's few connections free for Cancel.
 * @returns {<T>(task: () => Promise<T>) => Promise<T>}
 */
export function queue() {
  /** @type {Promise<unknown>} */
  let last = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}
