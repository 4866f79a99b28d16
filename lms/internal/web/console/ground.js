// What lies under the markers: tiles, or a graticule where there are none.

import { latitude, longitude } from './format.js';
import { clamp, latitudeAt, longitudeAt, project } from './mercator.js';

/** @typedef {import('./map.js').Scene} Scene */

const mostTiles = 400;
const deepestTiles = 19;
const retryAfter = 30_000;

/** By URL, the least recently used first. @type {Map<string, {image: HTMLImageElement, loaded: boolean, failed: number}>} */
const tiles = new Map();

/** @param {string} address @param {() => void} arrived */
function fetchTile(address, arrived) {
  let tile = tiles.get(address);
  if (!tile || tile.failed && performance.now() - tile.failed > retryAfter) {
    tile = { image: new Image(), loaded: false, failed: 0 };
    tile.image.onload = () => { tile.loaded = true; arrived(); };
    tile.image.onerror = () => { tile.failed = performance.now(); arrived(); };
    tile.image.src = address;
  }
  tiles.delete(address);
  tiles.set(address, tile);
  if (tiles.size > mostTiles) tiles.delete(tiles.keys().next().value);
  return tile;
}

/**
 * Draws the tiles, and for one that has not come, its part of a coarser one.
 * @param {Scene} scene
 * @param {string} template
 * @param {() => void} arrived
 * @returns {boolean} whether none has failed
 */
export function drawTiles({ pen, view }, template, arrived) {
  const zoom = clamp(Math.round(view.zoom), 0, deepestTiles);
  const across = 2 ** zoom;
  const addressOf = (z, x, y) => template.replace('{z}', z).replace('{x}', x).replace('{y}', y);
  const [from, to] = [view.worldAt(0, 0), view.worldAt(view.width, view.height)];
  const left = (column) => Math.round((column / across - from.x) * view.size);
  const top = (row) => Math.round((row / across - from.y) * view.size);
  let sound = true;
  for (let y = Math.max(0, Math.floor(from.y * across)); y < Math.min(1, to.y) * across; y++) {
    for (let column = Math.floor(from.x * across); column < to.x * across; column++) {
      const x = ((column % across) + across) % across;
      if (fetchTile(addressOf(zoom, x, y), arrived).failed) sound = false;
      for (let up = 0; up <= Math.min(zoom, 5); up++) {
        const tile = tiles.get(addressOf(zoom - up, x >> up, y >> up));
        if (!tile?.loaded) continue;
        const side = tile.image.naturalWidth / 2 ** up;
        pen.drawImage(tile.image, (x % 2 ** up) * side, (y % 2 ** up) * side, side, side,
          left(column), top(y), left(column + 1) - left(column), top(y + 1) - top(y));
        break;
      }
    }
  }
  return sound;
}

/** The largest of 1, 2 and 5 times a power of ten that is at most a value. @param {number} value */
export function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

/** @param {Scene} scene */
export function drawGraticule({ pen, view, colours, font }) {
  const [from, to] = [view.worldAt(0, 0), view.worldAt(view.width, view.height)];
  const spacing = (degrees) => (degrees >= 60 ? 60 : degrees >= 30 ? 30 : roundDown(degrees));
  const digitsOf = (step) => Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const line = (...box) => {
    pen.fillStyle = colours.rule;
    pen.fillRect(...box);
    pen.fillStyle = colours.muted;
  };
  pen.font = `11px ${font}`;
  pen.textAlign = 'left';

  const degrees = (240 * 360) / view.size;
  const east = spacing(degrees);
  for (let i = Math.ceil(((from.x - 0.5) * 360) / east); i * east <= (to.x - 0.5) * 360; i++) {
    const x = (i * east) / 360 + 0.5;
    const left = Math.round((x - from.x) * view.size);
    line(left, 0, 1, view.height);
    pen.fillText(longitude(longitudeAt(x), digitsOf(east)), left + 5, 11);
  }

  const north = spacing(degrees * Math.cos((latitudeAt(view.y) * Math.PI) / 180));
  for (let i = Math.ceil(latitudeAt(Math.min(to.y, 1)) / north); i * north <= latitudeAt(Math.max(from.y, 0)); i++) {
    const top = Math.round(view.screenY(project(i * north, 0).y));
    line(0, top, view.width, 1);
    if (top > 32) pen.fillText(latitude(i * north, digitsOf(north)), 6, top - 8);
  }
}
