// The devices that the stream has told of, and how far each position can be trusted.

import { domainOf, duration, shortName } from './format.js';
import { project } from './mercator.js';
import { now, status } from './server.js';
import * as state from './state.js';

/**
 * @typedef {object} Fix The chief properties of a feature. openapi.yaml has them all, as Location.
 * @property {string} user
 * @property {string} device
 * @property {string} time
 * @property {boolean} emergency
 * @property {string} [label]
 * @property {boolean} [late]
 * @property {boolean} [recovered]
 * @property {number} [latitude]
 * @property {number} [longitude]
 * @property {number} [accuracy]
 * @property {number} [speed]
 * @property {number} [bearing]
 *
 * @typedef {{fix: Fix, time: number, placed: boolean, x: number, y: number}} Sighting A fix, with its place on the map.
 * @typedef {Sighting & {key: string, name: string}} Device
 * @typedef {'fresh' | 'ageing' | 'old'} Grade
 */

/** A fix is old after so many times the span for which it is fresh. */
export const oldFactor = 5;

export const fleet = {
  /** @type {Map<string, Device>} */
  devices: new Map(),
  /** Emergencies that came late or have ended, by device, until the operator dismisses them. @type {Map<string, Device>} */
  past: new Map(),
  /** Whether reports are coming in. While they are not, no position counts as fresh. */
  live: false,
  /** Rises when a device comes or goes. */
  roll: 0,
  freshFor: 0,
  /** @type {(device: Device, late: boolean) => void} */
  onEmergency: () => {},
  /** @type {(fix: Fix) => void} */
  onFix: () => {},
};

state.watch(['fresh'], () => { fleet.freshFor = 1000 * (Number(state.get('fresh')) || 60); });

/** @param {Fix} fix @returns {Sighting} */
export function sightingOf(fix) {
  const placed = fix.latitude !== undefined;
  const { x, y } = placed ? project(fix.latitude, fix.longitude) : { x: NaN, y: NaN };
  return { fix, time: Date.parse(fix.time ?? fix.received), placed, x, y };
}

/** @param {Fix} fix @returns {Device} */
const deviceOf = (fix) => Object.assign(sightingOf(fix), {
  key: `${fix.user} ${fix.device}`,
  name: shortName(fix.user) + (fix.label ? ` · ${fix.label}` : ''),
});

/** @param {Device} device @param {Device | undefined} before */
function keep(device, before) {
  fleet.devices.set(device.key, device);
  if (!before) fleet.roll++;
  if (device.fix.emergency) {
    fleet.past.delete(device.key);
    if (!before?.fix.emergency) fleet.onEmergency(device, false);
  } else if (before?.fix.emergency) {
    fleet.past.set(device.key, before);
  }
}

/** Takes a report. A late one never moves its device. @param {Fix} fix */
export function report(fix) {
  const device = deviceOf(fix);
  if (!fix.late) {
    keep(device, fleet.devices.get(device.key));
  } else if (fix.emergency) {
    fleet.past.set(device.key, device);
    fleet.onEmergency(device, true);
  }
  fleet.onFix(fix);
}

/** Takes the whole state in place of what was known. @param {Fix[]} fixes */
export function replace(fixes) {
  const before = fleet.devices;
  fleet.devices = new Map();
  fleet.roll++;
  for (const fix of fixes) {
    const device = deviceOf(fix);
    if (fix.late) report(fix);
    else keep(device, fleet.devices.get(device.key) ?? before.get(device.key));
  }
}

/** @param {string} user */
export function forget(user) {
  for (const map of [fleet.devices, fleet.past]) {
    for (const [key, device] of map) if (device.fix.user === user) map.delete(key);
  }
  fleet.roll++;
}

/** A fix that claimed a time in the future may be of any age. @param {Sighting} sighting @param {number} at @returns {Grade} */
export function gradeOf({ time, fix }, at) {
  if (!fleet.live || at - time >= fleet.freshFor * oldFactor) return 'old';
  return at - time >= fleet.freshFor || fix.claimed_time ? 'ageing' : 'fresh';
}

/** A fix without a time of its own is at least as old as its receipt. @param {Sighting} sighting */
export const ageOf = ({ time, fix }) => (fix.time_of_receipt ? '≥ ' : '') + duration(now() - time);

/** @param {Fix} fix */
export const cellOf = (fix) => fix.ncgi ?? fix.ecgi;

/** The class of a device's mark. @param {Device} device @param {number} at */
export function markOf(device, at) {
  if (device.fix.emergency) return 'emergency';
  return device.placed ? gradeOf(device, at) : 'unplaced';
}

/** @param {Device} past */
export const pastTitle = (past) => (past.fix.late ? 'Late emergency' : 'Ended emergency');

/** The changes of state that select a device. @param {Device} device */
export const selecting = ({ fix }) => ({ user: fix.user, device: fix.device });

/** @param {string} user */
export const devicesOf = (user) => [...fleet.devices.values()].filter((device) => device.fix.user === user);

/** The selected device, or else the selected user's most recent. @returns {Device | undefined} */
export function selected() {
  const user = state.get('user');
  if (!user) return undefined;
  return fleet.devices.get(`${user} ${state.get('device')}`) ?? devicesOf(user).sort((a, b) => b.time - a.time)[0];
}

/** Makes an identity of what an operator types, such as "ana". @param {string} text */
export function identityOf(text) {
  if (/^(sips?|tel):/i.test(text)) return text;
  if (text.includes('@')) return `sip:${text}`;
  const known = [...fleet.devices.values()].find(({ fix }) => shortName(fix.user) === text);
  return known?.fix.user ?? `sip:${text}@${domainOf(status.identity)}`;
}
