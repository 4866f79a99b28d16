// Reads the event stream into the fleet, notices when it is dead, silent or behind, and connects again.

import { causeOf, Refusal, request, url } from './api.js';
import { fleet, forget, replace, report } from './fleet.js';
import { now } from './server.js';

/** The server speaks every 5 s, so this is two missed heartbeats. */
const silence = 12_000;

export const link = {
  /** Why the positions are stale, or "". */
  fault: '',
  /** Why the server will not take the filter, or "". */
  refusal: '',
  /** The server's time up to which the positions are known to be complete. */
  upTo: 0,
  /** Whether the members of each of the filter's targets are confirmed. @type {Map<string, string>} */
  standing: new Map(),
  /** Called when a connection has given the whole state. */
  onReady: () => {},
  /** Called when a user has left the filter or was erased. @type {(user: string) => void} */
  onGone: () => {},
};

/**
 * Yields the name and the data of each event.
 * @param {Response} response
 * @param {() => void} heard called whenever bytes come
 */
async function* eventsOf(response, heard) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ;) {
    const { value, done } = await reader.read();
    if (done) return;
    heard();
    const blocks = (rest + value).split('\n\n');
    rest = blocks.pop();
    for (const block of blocks) {
      const [name, data] = block.split('\n').map((line) => line.slice(line.indexOf(':') + 2));
      if (data) yield [name, JSON.parse(data)];
    }
  }
}

/** A heartbeat that is old on arrival has queued behind reports, or the machine has slept. @param {string} time */
function beat(time) {
  link.upTo = Date.parse(time);
  fleet.live = now() - link.upTo < silence;
  link.fault = fleet.live ? '' : 'the stream has fallen behind';
}

/** @param {string[]} targets @param {AbortSignal} stopped */
async function listen(targets, stopped) {
  const watchdog = new AbortController();
  let timer = 0;
  const heard = () => {
    clearTimeout(timer);
    timer = setTimeout(() => watchdog.abort(), silence);
  };
  /** The state, until it is complete. */
  let first = [];
  try {
    heard();
    const response = await request(url('events', { group: targets }), { signal: AbortSignal.any([stopped, watchdog.signal]) });
    for await (const [name, data] of eventsOf(response, heard)) {
      if (stopped.aborted) break;
      if (name === 'locations') {
        for (const { properties } of data.features) first ? first.push(properties) : report(properties);
      } else if (name === 'status') {
        link.standing.set(data.target, data.result);
      } else if (name === 'gone') {
        forget(data.user);
        link.onGone(data.user);
      } else if (name === 'time') {
        beat(data.time);
      } else if (name === 'ready') {
        replace(first);
        first = null;
        link.refusal = '';
        beat(data.time);
        link.onReady();
      }
    }
    return { ready: !first, cause: 'the server has ended the stream' };
  } catch (error) {
    const cause = watchdog.signal.aborted ? 'the server is silent' : causeOf(error);
    return { ready: !first, cause, refused: error instanceof Refusal && [400, 404].includes(error.status) };
  } finally {
    clearTimeout(timer);
    watchdog.abort();
  }
}

let running = new AbortController();

/** Follows some groups and aliases, or everyone, in place of what was followed. @param {string[]} targets */
export async function follow(targets) {
  running.abort();
  const { signal } = running = new AbortController();
  Object.assign(link, { fault: '', refusal: '', upTo: 0, standing: new Map() });
  fleet.live = false;
  replace([]);
  for (let wait = 250; !signal.aborted;) {
    const { ready, cause, refused } = await listen(targets, signal);
    if (signal.aborted) return;
    fleet.live = false;
    Object.assign(link, { fault: cause, refusal: refused ? cause : '' });
    wait = refused ? 15_000 : ready ? 500 : Math.min(2 * wait, 4000);
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}
