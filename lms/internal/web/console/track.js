// The selected user's track: what is stored, and then what the stream adds.

import { Poller, read } from './api.js';
import { fleet, oldFactor, sightingOf } from './fleet.js';
import { count, dateTime, number } from './format.js';
import { shortest } from './mercator.js';
import { now } from './server.js';
import * as state from './state.js';

/** @typedef {import('./fleet.js').Sighting} Sighting */

const mostFixes = 5000;

export const track = {
  /** Oldest first. @type {Sighting[]} */
  points: [],
  loaded: false,
  /** Whether the span holds more than was read. */
  cut: false,
  failure: '',
};

/** What the stream has told since the last read began, which that read may lack. @type {Sighting[]} */
let streamed = [];

/** @param {Sighting} sighting */
const isRecovered = ({ fix }) => Boolean(fix.recovered || fix.history_indicator);

/** The parameters of /v1/history for the selected user and span. */
export function trackQuery() {
  const span = state.get('span');
  const start = Math.max(0, now() - 1000 * (Number(span) || 86_400));
  return { user: state.get('user'), start: span === 'all' ? '' : `${dateTime(start).replace(' ', 'T')}Z` };
}

/** @param {Sighting} point */
function insert(point) {
  const { points } = track;
  if (points.some(({ time, x, y, fix }) => time === point.time && x === point.x && y === point.y && fix.device === point.fix.device)) return;
  points.splice(points.findLastIndex(({ time }) => time <= point.time) + 1, 0, point);
  if (points.length <= mostFixes) return;
  points.shift();
  track.cut = true;
}

// Recovered history is not in the stream. Each read is audited, so it is repeated seldom.
const poller = new Poller({
  every: 60_000,
  load() {
    streamed = [];
    return read('history', { ...trackQuery(), count: mostFixes });
  },
  show({ features }) {
    const points = features.map(({ properties }) => sightingOf(properties)).filter(({ placed }) => placed);
    Object.assign(track, { points, loaded: true, cut: features.length === mostFixes, failure: '' });
    streamed.forEach(insert);
  },
  fail(cause) { track.failure = cause; },
});

/** Reads the track again, if it is in sight. */
export function reloadTrack() {
  if (state.get('user') && !state.get('tab')) poller.start();
  else poller.stop();
}

export function startTrack() {
  state.watch(['user', 'span', 'tab'], () => {
    Object.assign(track, { points: [], loaded: false, failure: '' });
    reloadTrack();
  });
  fleet.onFix = (fix) => {
    if (fix.user !== state.get('user') || fix.latitude === undefined || state.get('tab')) return;
    const point = sightingOf(fix);
    streamed.push(point);
    insert(point);
  };
}

export function describeTrack() {
  if (track.failure) return `The track could not be read: ${track.failure}.`;
  if (!track.loaded) return 'Reading…';
  if (!track.points.length) return 'No position is stored in this span.';
  const fixes = count(track.points.length, 'fix', 'fixes');
  return `${track.cut ? `The newest ${fixes}` : fixes}, ${number(track.points.filter(isRecovered).length)} recovered, since ${dateTime(track.points[0].time)} UTC.`;
}

/** Draws a line for each device. @param {import('./map.js').Scene} scene */
export function drawTrack({ pen, view, colours }) {
  const lines = { gap: new Path2D(), live: new Path2D(), recovered: new Path2D() };
  const marks = { live: new Path2D(), recovered: new Path2D() };
  const last = new Map();
  for (const point of track.points.toReversed()) {
    const next = last.get(point.fix.device);
    const x = next ? next.x + shortest(point.x - next.point.x) * view.size : view.screenX(point.x);
    const y = view.screenY(point.y);
    const recovered = isRecovered(point);
    const gap = next && next.time - point.time > fleet.freshFor * oldFactor;
    if (next && Math.hypot(x - next.x, y - next.y) < 5 && !gap && recovered === isRecovered(next.point)) {
      next.time = point.time; // too near to be told apart
      continue;
    }
    last.set(point.fix.device, { point, time: point.time, x, y });
    if (view.holds(x, y, 4)) {
      if (recovered) marks.recovered.rect(x - 3, y - 3, 6, 6);
      else marks.live.roundRect(x - 2.5, y - 2.5, 5, 5, 2.5);
    }
    if (!next || Math.max(x, next.x) < 0 || Math.max(y, next.y) < 0 || Math.min(x, next.x) > view.width || Math.min(y, next.y) > view.height) continue;
    const line = lines[gap ? 'gap' : recovered || isRecovered(next.point) ? 'recovered' : 'live'];
    line.moveTo(next.x, next.y);
    line.lineTo(x, y);
  }
  for (const [kind, colour, width, dash] of [['gap', colours.old, 1.5, [2, 5]], ['live', colours.accent, 2.5, []], ['recovered', colours.recovered, 2.5, [6, 4]]]) {
    pen.strokeStyle = pen.fillStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dash);
    pen.stroke(lines[kind]);
    if (marks[kind]) pen.fill(marks[kind]);
  }
  pen.setLineDash([]);
}
