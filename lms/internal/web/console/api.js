// Requests to the server, with its token if it wants one.

import { $, patch } from './dom.js';

const tokenKey = 'mcxloc-token';
const patience = 20_000;

/** An answer other than 200. */
export class Refusal extends Error {
  /** @param {number} status @param {string} cause */
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

/** @param {Error} error */
export const causeOf = (error) => (error instanceof Refusal ? error.message : 'the server does not answer');

/** @typedef {Record<string, string | number | string[] | undefined>} Query Empty values are left out. */

/** @param {string} route @param {Query} [query] */
export function url(route, query = {}) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().filter(Boolean).map((value) => `${name}=${encodeURIComponent(value)}`));
  return `v1/${route}${pairs.length ? '?' : ''}${pairs.join('&')}`;
}

/** @type {Promise<void> | null} */
let asking = null;

/** @param {boolean} refused whether a token was tried */
function askForToken(refused) {
  const dialog = $('#login');
  sessionStorage.removeItem(tokenKey);
  patch($('#login .error'), refused && 'The server did not accept the token.');
  dialog.showModal();
  dialog.onclose = () => asking && dialog.showModal(); // nothing works without it
  return new Promise((resolve) => {
    dialog.onsubmit = (event) => {
      event.preventDefault();
      sessionStorage.setItem(tokenKey, $('#token').value.trim());
      $('#token').value = '';
      asking = null;
      dialog.close();
      resolve();
    };
  });
}

/** A header takes bytes, one to a character. @param {string} text */
const utf8 = (text) => String.fromCharCode(...new TextEncoder().encode(text));

/**
 * Returns a 200, or throws. Without a signal of its own, a request has a time limit.
 * @param {string} address
 * @param {RequestInit} [options]
 */
export async function request(address, options = {}) {
  for (;;) {
    await asking;
    const token = sessionStorage.getItem(tokenKey);
    const headers = token ? { Authorization: `Bearer ${utf8(token)}` } : {};
    const response = await fetch(address, { signal: AbortSignal.timeout(patience), ...options, headers });
    if (response.ok) return response;
    const body = await response.json().catch(() => ({}));
    if (response.status !== 401) throw new Refusal(response.status, body.error ?? `HTTP ${response.status}`);
    if (token === sessionStorage.getItem(tokenKey)) asking ??= askForToken(token !== null);
  }
}

/** @param {string} route @param {Query} [query] */
export const read = async (route, query) => (await request(url(route, query))).json();

/** Repeats a read, one at a time. An answer that comes after a stop or a new start is dropped. @template T */
export class Poller {
  #run = 0;
  #timer = 0;

  /** @param {{every: number, load: () => Promise<T>, show: (answer: T) => void, fail: (cause: string) => void}} job */
  constructor(job) {
    this.job = job;
  }

  async start() {
    this.stop();
    const run = this.#run;
    const tell = await this.job.load().then((answer) => () => this.job.show(answer), (error) => () => this.job.fail(causeOf(error)));
    if (run !== this.#run) return;
    this.#timer = setTimeout(() => this.start(), this.job.every);
    tell();
  }

  stop() {
    this.#run++;
    clearTimeout(this.#timer);
  }
}

/** Saves an answer as a file. A plain link could not carry the token. @param {string} address @param {string} name */
export async function download(address, name) {
  const blob = await (await request(address, { signal: null })).blob();
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
