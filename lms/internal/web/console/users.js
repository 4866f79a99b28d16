// The list of devices beside the map, with its search and its counts.

import { $, h, patch, say } from './dom.js';
import { ageOf, cellOf, fleet, gradeOf, markOf, pastTitle, selected, selecting } from './fleet.js';
import { compass, distance, number, speed } from './format.js';
import { VirtualList } from './list.js';
import { centreOn } from './map.js';
import { now } from './server.js';
import * as state from './state.js';

/** @typedef {import('./fleet.js').Device} Device */

const kinds = { '': 'All', emergency: 'Emergency', unplaced: 'No position', fresh: 'Fresh', ageing: 'Ageing', old: 'Old' };
const collator = new Intl.Collator('en', { numeric: true });

/** The devices' keys by name, sorted again only when one comes or goes. */
let order = { roll: -1, keys: [] };
let selectedKey;

/** @param {Device} device */
function about({ fix, key, placed }) {
  const past = fleet.past.get(key);
  return [
    fix.emergency ? 'EMERGENCY' : past && pastTitle(past).toUpperCase(),
    !placed && 'no position',
    !placed && cellOf(fix) && `cell ${cellOf(fix)}`,
    fix.accuracy !== undefined && `±${distance(fix.accuracy)}`,
    fix.speed > 0 && `${speed(fix.speed)} ${compass(fix.bearing)}`,
    fix.claimed_time && 'wrong clock',
  ].filter(Boolean).join(' · ') || fix.user;
}

/** @type {VirtualList<Device>} */
const list = new VirtualList($('#users'), {
  height: 48,
  keyOf: (device) => device.key,
  render(device) {
    const grade = gradeOf(device, now());
    const past = fleet.past.has(device.key) && !device.fix.emergency;
    const word = !fleet.live ? 'stale · ' : grade === 'old' ? 'old · ' : '';
    return {
      classes: device.fix.emergency || past ? 'urgent' : grade,
      selected: device.key === selectedKey,
      children: [
        h('i', { class: `mark ${past ? 'past' : markOf(device, now())}` }),
        h('span', { class: 'name' }, device.name),
        h('span', { class: `age ${grade}` }, word + ageOf(device)),
        h('span', { class: 'about' }, about(device)),
      ],
    };
  },
  choose(device) {
    state.go(selecting(device));
    centreOn(device);
  },
});

/** @param {Device} device @param {string[]} words */
function matches({ fix }, words) {
  const text = `${fix.user} ${fix.label ?? ''} ${fix.alias ?? ''} ${cellOf(fix) ?? ''} ${fix.ids?.map(({ id }) => id) ?? ''}`.toLowerCase();
  return words.every((word) => text.includes(word));
}

function emptyText() {
  if (fleet.devices.size) return 'No device matches.';
  if (!fleet.live) return 'Waiting for the server.';
  return state.get('group') ? 'No member has reported a location.' : 'Nobody has reported yet. A device appears here with its first report.';
}

export function showUsers() {
  if (order.roll !== fleet.roll) {
    // The last order comes first, which leaves the sort little to do.
    const devices = [...new Set([...order.keys, ...fleet.devices.keys()])].map((key) => fleet.devices.get(key)).filter(Boolean);
    order = { roll: fleet.roll, keys: devices.sort((a, b) => collator.compare(a.name, b.name)).map(({ key }) => key) };
  }
  const at = now();
  const only = state.get('show');
  const words = state.get('q').toLowerCase().split(/\s+/).filter(Boolean);
  const counts = Object.fromEntries(Object.keys(kinds).map((kind) => [kind, 0]));
  const [present, past, rest] = [[], [], []];
  for (const key of order.keys) {
    const device = fleet.devices.get(key);
    if (words.length && !matches(device, words)) continue;
    const rank = device.fix.emergency ? present : fleet.past.has(key) ? past : rest;
    const kind = rank === rest ? markOf(device, at) : 'emergency';
    counts[kind]++;
    counts['']++;
    if (!only || only === kind || rank !== rest) rank.push(device);
  }
  selectedKey = selected()?.key;
  list.show(present.concat(past, rest));
  say($('#users-empty'), !list.items.length && emptyText());
  patch($('#counts'), Object.entries(kinds).map(([kind, name]) => h('button', { value: kind, 'aria-pressed': kind === only },
    kind && h('i', { class: `mark ${kind}` }), `${name} `, h('b', {}, number(counts[kind])))));
}

state.bind($('#search'), 'q');
state.watch(['q', 'show', 'group'], () => { list.box.scrollTop = 0; });

$('#counts').addEventListener('click', ({ target }) => {
  const kind = target.closest('button')?.value;
  if (kind !== undefined) state.set({ show: kind === state.get('show') ? '' : kind });
});

$('#search').addEventListener('keydown', (event) => {
  if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
  event.preventDefault();
  showUsers();
  list.box.focus();
  list.reveal(0);
  if (event.key === 'Enter' && list.items.length) list.rows.choose(list.items[0]);
});
