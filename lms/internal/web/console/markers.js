// Draws the fleet. A crowd is gathered into clusters, but never an emergency or the selected device.

import { ageOf, fleet, gradeOf, pastTitle, selected } from './fleet.js';
import { clip } from './format.js';
import { Labels } from './labels.js';
import { clamp } from './mercator.js';
import * as symbols from './symbols.js';

/** @typedef {import('./map.js').Scene} Scene */
/** @typedef {import('./fleet.js').Device} Device */
/** @typedef {{x: number, y: number, radius: number, devices: Device[], cluster?: boolean}} Target What a click can hit. */
/** @typedef {{device: Device, x: number, y: number, grade: import('./fleet.js').Grade, past?: boolean, away?: number}} Marker */

/** With more devices than this in view, they are clustered. */
const crowd = 150;
const cellSide = 60;
/** How far inside the edge an emergency that is out of view is shown. */
const rim = 34;

/** @param {Scene} scene @param {Device} device @returns {Marker} */
const markerOf = ({ view, at }, device) => ({ device, x: view.screenX(device.x), y: view.screenY(device.y), grade: gradeOf(device, at) });

/** Sorts devices into a grid that is fixed to the ground, so that panning changes no cluster. @param {Scene} scene @param {Device[]} devices */
function gather({ view, at }, devices) {
  const across = Math.max(1, Math.floor((256 * 2 ** (Math.floor(view.zoom * 2) / 2)) / cellSide));
  const cells = new Map();
  for (const device of devices) {
    const [column, row] = [Math.floor(device.x * across), Math.floor(device.y * across)];
    const key = (row % 1024) * 1024 + (column % 1024);
    let cell = cells.get(key);
    if (!cell) cells.set(key, cell = { column, row, x: 0, y: 0, devices: [], total: 0, fresh: 0, ageing: 0, old: 0 });
    cell.devices.push(device);
    cell.x += device.x;
    cell.y += device.y;
    cell.total++;
    cell[gradeOf(device, at)]++;
  }
  for (const cell of cells.values()) {
    const within = (sum, index) => clamp((sum / cell.total) * across, index + 0.3, index + 0.7) / across; // clear of its neighbours
    [cell.x, cell.y] = [view.screenX(within(cell.x, cell.column)), view.screenY(within(cell.y, cell.row))];
  }
  return [...cells.values()];
}

/** Moves a marker that is out of sight to the edge, where it points the way. @param {Scene} scene @param {Marker} marker */
function keepInSight({ view, covered }, marker) {
  const under = ({ left, right, top, bottom }) => marker.x > left && marker.x < right && marker.y > top && marker.y < bottom;
  if (view.holds(marker.x, marker.y) && !covered.some(under)) return marker;
  const [dx, dy] = [marker.x - view.width / 2, marker.y - view.height / 2];
  const share = Math.min((view.width / 2 - rim - (dx > 0 ? 44 : 0)) / Math.abs(dx), (view.height / 2 - rim - (dy > 0 ? 56 : 0)) / Math.abs(dy));
  return { ...marker, x: view.width / 2 + dx * share, y: view.height / 2 + dy * share, away: Math.atan2(dx, -dy) };
}

/** @param {Scene} scene @param {Marker} marker @param {string} colour */
function drawAccuracy(scene, { device, x, y, grade, away }, colour) {
  const radius = device.fix.accuracy / scene.view.metresAPixel(device.y);
  if (away === undefined && radius > 9 && radius < 20_000) symbols.accuracy(scene, x, y, radius, colour, grade !== 'old' && radius < 400);
}

/** An old fix says nothing of where a device is heading. @param {Scene} scene @param {Marker} marker */
function drawBearing(scene, { device: { fix }, x, y, grade }, reach, colour) {
  if (fix.speed > 0 && grade !== 'old') symbols.pointer(scene, x, y, (fix.bearing * Math.PI) / 180, reach, colour);
}

/** @param {Marker} marker @param {number} reach */
const labelOf = ({ device, x, y, grade }, reach) =>
  ({ x, y, reach, grade, name: clip(device.name, 28), age: ageOf(device) + (!fleet.live ? ' stale' : grade === 'old' ? ' old' : '') });

/** @param {Scene} scene @param {Marker} marker */
function drawEmergency(scene, marker) {
  symbols.diamond(scene, marker.x, marker.y, marker.grade === 'fresh' && !marker.past);
  if (marker.away !== undefined) symbols.pointer(scene, marker.x, marker.y, marker.away, 22, scene.colours.emergency);
  else if (!marker.past) drawBearing(scene, marker, 15, scene.colours.emergency);
}

/** @param {Scene} scene @returns {{targets: Target[], unseen: number}} the targets, topmost last, and how many devices are out of view */
export function drawMarkers(scene) {
  const { view, colours } = scene;
  const chosen = selected();
  const [plain, urgent] = [[], []];
  let unseen = 0;
  for (const device of fleet.devices.values()) {
    if (!device.placed) continue;
    const [x, y] = [view.screenX(device.x), view.screenY(device.y)];
    if (!view.holds(x, y)) unseen++;
    if (device.fix.emergency) urgent.push(keepInSight(scene, markerOf(scene, device)));
    else if (device !== chosen && view.holds(x, y, 2 * cellSide)) plain.push(device);
  }
  for (const device of fleet.past.values()) {
    if (device.placed) urgent.unshift(keepInSight(scene, { ...markerOf(scene, device), past: true }));
  }
  const cells = plain.length > crowd ? gather(scene, plain) : [];
  const single = cells.length ? cells.filter(({ total }) => total === 1).map(({ devices }) => devices[0]) : plain;
  const dots = single.sort((a, b) => (a.key < b.key ? -1 : 1)).map((device) => markerOf(scene, device));
  const own = chosen?.placed && markerOf(scene, chosen);
  const ownDot = own && !chosen.fix.emergency ? [own] : [];

  const labels = new Labels(scene);
  const targets = [];
  const claim = ({ x, y }, radius, devices, more) => {
    labels.reserve(x, y, radius, more?.vital);
    targets.push({ x, y, radius, devices, ...more });
  };
  for (const marker of [...dots, ...ownDot]) drawAccuracy(scene, marker, colours[marker.grade]);
  for (const marker of urgent.slice(-crowd)) drawAccuracy(scene, marker, colours.emergency);
  for (const cell of cells) {
    if (cell.total > 1) claim(cell, symbols.cluster(scene, cell.x, cell.y, cell), cell.devices, { cluster: true });
  }
  for (const marker of [...dots, ...ownDot]) {
    drawBearing(scene, marker, 9, colours[marker.grade]);
    symbols.dot(scene, marker.x, marker.y, marker.grade);
    claim(marker, 8, [marker.device], { vital: marker === own });
  }
  for (const marker of urgent) claim(marker, 15, [marker.device], { vital: true });

  for (const marker of urgent.slice(-crowd).reverse()) {
    const label = labelOf(marker, 21);
    const title = marker.past ? pastTitle(marker.device) : 'Emergency';
    labels.add({ ...label, name: `${title.toUpperCase()} ${label.name}`, age: label.age + (marker.away === undefined ? '' : ', out of view'), rank: 'emergency' });
  }
  for (const marker of ownDot) if (view.holds(marker.x, marker.y)) labels.add({ ...labelOf(marker, 19), rank: 'selected' });
  for (const marker of dots.slice(0, crowd)) labels.add(labelOf(marker, marker.device.fix.speed > 0 ? 13 : 8));
  if (own) symbols.halo(scene, own.x, own.y, ownDot.length ? 19 : 24);
  for (const marker of urgent) drawEmergency(scene, marker);
  return { targets, unseen };
}
