// The server's status, and its clock, by which every age is told.

import { Poller, read } from './api.js';

/** @typedef {{identity: string, time: string, trouble?: string, tracing: boolean, tiles?: string, attribution?: string}} Status */

/** @type {Status} */
export let status = { identity: '', time: '', tracing: false };

let anchor = { server: 0, steady: 0, wall: 0 };

/** The server's time in milliseconds. The steady clock may stop while a laptop sleeps, and the wall clock may be set back. */
export const now = () => anchor.server + Math.max(performance.now() - anchor.steady, Date.now() - anchor.wall);

/** The server read its clock at some moment of the round trip, so an estimate within that span stands. */
function setClock(time, roundTrip) {
  const server = status.time ? Math.min(Math.max(now(), time), time + roundTrip) : time + roundTrip / 2;
  anchor = { server, steady: performance.now(), wall: Date.now() };
}

/** @type {() => void} */
let onStatus;

const poller = new Poller({
  every: 5000,
  async load() {
    const asked = performance.now();
    const answer = await read('status');
    return { answer, roundTrip: performance.now() - asked };
  },
  show({ answer, roundTrip }) {
    setClock(Date.parse(answer.time), status.time || roundTrip < 2000 ? roundTrip : 0); // the first may wait for a token
    status = answer;
    onStatus();
  },
  fail: () => onStatus(),
});

/** Reads the status again at once. */
export const refreshStatus = () => poller.start();

/** @param {() => void} react called after each try, whether it was answered or not */
export function watchStatus(react) {
  onStatus = react;
  poller.start();
}
