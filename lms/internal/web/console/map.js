// The map. Until the operator moves it, it keeps the selected device or else everyone in view.

import { $, h, patch } from './dom.js';
import { fleet, oldFactor, selected, selecting } from './fleet.js';
import { distance, duration } from './format.js';
import { attachGestures } from './gestures.js';
import { drawGraticule, drawTiles, roundDown } from './ground.js';
import { drawMarkers } from './markers.js';
import { latitudeAt, longitudeAt, maxZoom, project, View } from './mercator.js';
import { now, status } from './server.js';
import * as state from './state.js';
import { drawTrack } from './track.js';

/**
 * @typedef {object} Scene One frame.
 * @property {CanvasRenderingContext2D} pen
 * @property {View} view
 * @property {Record<string, string>} colours by their names in page.css
 * @property {string} font
 * @property {number} at the server's time
 * @property {DOMRect[]} covered the parts of the canvas that lie under controls
 */

const canvas = $('#canvas');
const pen = canvas.getContext('2d');
const view = new View();
const font = getComputedStyle(canvas).fontFamily;
const streetZoom = 15;

let colours = {};
let drawn = { targets: [], unseen: 0 };
/** The roll of the fleet that was last fitted. */
let fitted = -1;
let frame = 0;

/** Resolves the style sheet's colours for the present theme. */
export function readColours() {
  const probe = document.body.appendChild(h('i', { hidden: '' }));
  for (const name of ['paper', 'ground', 'rule', 'ink', 'muted', 'accent', 'fresh', 'ageing', 'old', 'emergency', 'recovered', 'alarm']) {
    probe.style.color = `var(--${name})`;
    colours = { ...colours, [name]: getComputedStyle(probe).color };
  }
  probe.remove();
}

export function redraw() {
  frame ||= requestAnimationFrame(draw);
}

const place = () => `${latitudeAt(view.y).toFixed(6)},${longitudeAt(view.x).toFixed(6)},${view.zoom.toFixed(2)}`;

function moved() {
  state.set({ at: place(), follow: '' });
  redraw();
}

/** @param {import('./mercator.js').Point[]} points */
export function fit(points) {
  view.fit(points);
  moved();
}

const placed = () => [...fleet.devices.values(), ...fleet.past.values()].filter((device) => device.placed);

function fitAll() {
  fit(placed());
  if (!state.get('user')) state.set({ at: '' });
}

/** @param {import('./fleet.js').Device} device */
export function centreOn(device) {
  if (!device.placed) return;
  view.moveTo(device.x, device.y, view.zoom < streetZoom - 3 ? streetZoom : view.zoom);
  state.set({ at: place() });
  redraw();
}

function steer() {
  const device = selected();
  if (device?.placed && state.get('follow')) {
    view.moveTo(device.x, device.y, state.get('at') ? view.zoom : streetZoom);
  } else if (device?.placed && !state.get('at')) {
    centreOn(device);
  } else if (!state.get('at') && (fitted !== fleet.roll || drawn.unseen)) {
    view.fit(placed());
    fitted = fleet.roll;
  }
}

function resize() {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const [wide, high] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== wide || canvas.height !== high) [canvas.width, canvas.height, fitted] = [wide, high, -1];
  Object.assign(view, { width, height });
  pen.setTransform(wide / width, 0, 0, high / height, 0, 0);
}

/** An element's place on the canvas. @param {string} selector */
function boxOf(selector) {
  const [box, origin] = [$(selector).getBoundingClientRect(), canvas.getBoundingClientRect()];
  return new DOMRect(box.x - origin.x, box.y - origin.y, box.width, box.height);
}

function draw() {
  frame = 0;
  if (!canvas.clientWidth || !canvas.clientHeight) return;
  resize();
  steer();
  const scene = { pen, view, colours, font, at: now(), covered: ['#zoom', '#legend'].map(boxOf) };
  pen.clearRect(0, 0, view.width, view.height);
  pen.textBaseline = 'middle';
  const tiled = status.tiles && drawTiles(scene, status.tiles, redraw);
  if (status.tiles) { // a veil, so that the markers stand out on any map
    Object.assign(pen, { fillStyle: colours.ground, globalAlpha: 0.3 }).fillRect(0, 0, view.width, view.height);
    pen.globalAlpha = 1;
  }
  if (!tiled) drawGraticule(scene);
  drawTrack(scene);
  drawn = drawMarkers(scene);

  const metres = roundDown(140 * view.metresAPixel(view.y));
  $('#scale').style.width = `${Math.round(metres / view.metresAPixel(view.y))}px`;
  patch($('#scale'), distance(metres));
  patch($('#attribution'), status.tiles && [!tiled && 'Some tiles did not load. ', status.attribution]);
  patch($('#old-after'), `Old after ${duration(fleet.freshFor * oldFactor).replace(/^1 min$/, `${(fleet.freshFor * oldFactor) / 1000} s`)}`);
}

const targetsAt = (x, y) => drawn.targets.filter((target) => Math.hypot(target.x - x, target.y - y) <= target.radius + 6).reverse();

/** Opens a cluster, or selects a device. Of several in one place, each tap takes the next. */
function tap(x, y) {
  const targets = targetsAt(x, y);
  if (!targets.length) return;
  if (targets[0].cluster && view.zoom < maxZoom) {
    const closer = view.zoom + 1;
    view.fit(targets[0].devices);
    view.moveTo(view.x, view.y, Math.max(view.zoom, closer));
    return moved();
  }
  const devices = targets.flatMap((target) => target.devices).sort((a, b) => b.fix.emergency - a.fix.emergency || (a.key < b.key ? -1 : 1));
  const current = selected()?.key;
  const next = devices[(devices.findLastIndex(({ key }) => key === current) + 1) % devices.length];
  state.go({ ...selecting(next), at: place() });
  if (!view.holds(view.screenX(next.x), view.screenY(next.y))) centreOn(next);
}

attachGestures(canvas, view, { moved, fit: fitAll, tap, hover: (x, y) => canvas.classList.toggle('pointing', targetsAt(x, y).length > 0) });
for (const [id, levels] of [['#zoom-in', 1], ['#zoom-out', -1]]) {
  $(id).addEventListener('click', () => {
    view.zoomBy(levels);
    state.set({ at: place() });
    redraw();
  });
}
$('#fit').addEventListener('click', fitAll);
new ResizeObserver(redraw).observe(canvas);
state.bind($('#fresh'), 'fresh');

state.watch(['at'], () => {
  const [latitude, longitude, zoom] = state.get('at').split(',').map(Number);
  fitted = -1;
  if (state.get('at') === place() || ![latitude, longitude, zoom].every(Number.isFinite)) return;
  const { x, y } = project(latitude, longitude);
  view.moveTo(x, y, zoom);
  redraw();
});
