// Web Mercator. The world is the unit square, with x eastwards from the antimeridian and y southwards.

/** @typedef {{x: number, y: number}} Point */

const equator = 40_075_016.686;
const radians = Math.PI / 180;
export const maxZoom = 20;

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** A difference in x, the short way round. @param {number} dx */
export const shortest = (dx) => dx - Math.round(dx);

/** Places beyond 85° are put on the edge. @param {number} latitude @param {number} longitude @returns {Point} */
export const project = (latitude, longitude) => ({
  x: longitude / 360 + 0.5,
  y: clamp(0.5 - Math.asinh(Math.tan(latitude * radians)) / (2 * Math.PI), 0, 1),
});

/** @param {number} y */
export const latitudeAt = (y) => Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / radians;

/** @param {number} x */
export const longitudeAt = (x) => shortest(x - 0.5) * 360;

/** The part of the world that is on the canvas. Its lengths are CSS pixels. */
export class View {
  x = 0.5;
  y = 0.45;
  zoom = 2;
  /** The side of the world. */
  size = 1024;
  width = 0;
  height = 0;

  /** @param {number} x @param {number} y @param {number} [zoom] */
  moveTo(x, y, zoom = this.zoom) {
    this.zoom = clamp(zoom, 0, maxZoom);
    this.size = 256 * 2 ** this.zoom;
    this.x = x - Math.floor(x);
    this.y = clamp(y, 0, 1);
  }

  /** Of the copy of the world that is nearest the centre. @param {number} x */
  screenX(x) { return this.width / 2 + shortest(x - this.x) * this.size; }

  /** @param {number} y */
  screenY(y) { return this.height / 2 + (y - this.y) * this.size; }

  /** @param {number} left @param {number} top @returns {Point} */
  worldAt(left, top) {
    return { x: this.x + (left - this.width / 2) / this.size, y: this.y + (top - this.height / 2) / this.size };
  }

  /** @param {number} left @param {number} top @param {number} [margin] */
  holds(left, top, margin = 0) {
    return left >= -margin && left <= this.width + margin && top >= -margin && top <= this.height + margin;
  }

  /** @param {number} y */
  metresAPixel(y) { return (equator * Math.cos(latitudeAt(y) * radians)) / this.size; }

  /** Moves the ground by some pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) { this.moveTo(this.x - dx / this.size, this.y - dy / this.size); }

  /** Zooms about a pixel, which keeps its place. @param {number} levels */
  zoomBy(levels, left = this.width / 2, top = this.height / 2) {
    const { x, y } = this.worldAt(left, top);
    this.moveTo(x, y, this.zoom + levels);
    this.pan(left - this.width / 2, top - this.height / 2);
  }

  /** Shows all the points, leaving out the widest span of longitudes that has none. @param {Point[]} points */
  fit(points) {
    if (!points.length) return;
    const xs = Float64Array.from(points, ({ x }) => x).sort();
    let [west, span] = [xs[0], xs.at(-1) - xs[0]];
    for (let i = 1; i < xs.length; i++) {
      if (1 - (xs[i] - xs[i - 1]) < span) [west, span] = [xs[i], 1 - (xs[i] - xs[i - 1])];
    }
    const north = points.reduce((least, { y }) => Math.min(least, y), 1);
    const south = points.reduce((most, { y }) => Math.max(most, y), 0);
    const size = Math.min((this.width * 0.74) / span, (this.height * 0.74) / (south - north));
    this.moveTo(west + span / 2, (north + south) / 2, Math.min(Math.log2(size / 256), 17));
  }
}
