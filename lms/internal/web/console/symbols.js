// The shapes on the map. Each state has its own, so that none depends on colour.

/** @typedef {import('./map.js').Scene} Scene */
/** @typedef {import('./fleet.js').Grade} Grade */

const turn = 2 * Math.PI;

/** @param {CanvasRenderingContext2D} pen @param {string | false} fill @param {string} [stroke] */
function paint(pen, fill, stroke, width = 2) {
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = width;
    pen.stroke();
  }
}

function circle(pen, x, y, radius, from = 0, to = turn) {
  pen.beginPath();
  pen.arc(x, y, radius, from, to);
}

/** A closed shape from corners in polar form, with angles clockwise from north. */
function polygon(pen, x, y, corners) {
  pen.beginPath();
  for (const [angle, reach] of corners) pen.lineTo(x + Math.sin(angle) * reach, y - Math.cos(angle) * reach);
  pen.closePath();
}

/** Full when fresh, half when ageing, and hollow when old. @param {Scene} scene @param {Grade} grade */
export function dot({ pen, colours }, x, y, grade) {
  circle(pen, x, y, grade === 'fresh' ? 7 : 5.5);
  if (grade === 'fresh') return paint(pen, colours.fresh, colours.paper);
  paint(pen, colours.paper, colours[grade]);
  if (grade === 'old') return;
  circle(pen, x, y, 5.5, 0, Math.PI);
  paint(pen, colours.ageing);
}

/** An emergency, which is hollow unless its position is fresh. @param {Scene} scene @param {boolean} solid */
export function diamond({ pen, colours, font }, x, y, solid) {
  circle(pen, x, y, 21);
  pen.globalAlpha = 0.2;
  paint(pen, colours.emergency);
  pen.globalAlpha = 1;
  polygon(pen, x, y, [0, 1, 2, 3].map((corner) => [(corner * turn) / 4, 13]));
  paint(pen, solid ? colours.alarm : colours.paper, solid ? '#fff' : colours.emergency);
  pen.font = `bold 14px ${font}`;
  pen.textAlign = 'center';
  pen.fillStyle = solid ? '#fff' : colours.emergency;
  pen.fillText('!', x, y + 1);
}

/** An arrowhead beside a marker. @param {Scene} scene @param {number} angle clockwise from north, in radians */
export function pointer({ pen, colours }, x, y, angle, reach, colour) {
  polygon(pen, x, y, [[angle - 5.5 / reach, reach], [angle, reach + 8], [angle + 5.5 / reach, reach]]);
  paint(pen, colour, colours.paper, 1);
}

/** @param {Scene} scene @param {boolean} filled */
export function accuracy({ pen }, x, y, radius, colour, filled) {
  circle(pen, x, y, radius);
  pen.globalAlpha = 0.09;
  paint(pen, filled && colour);
  pen.globalAlpha = 0.45;
  paint(pen, false, colour, 1);
  pen.globalAlpha = 1;
}

/** @param {Scene} scene */
export function halo({ pen, colours }, x, y, radius) {
  circle(pen, x, y, radius);
  paint(pen, false, colours.accent, 2.5);
}

/**
 * Several devices, in a ring whose colour and thickness give the share of each grade.
 * @param {Scene} scene
 * @param {Record<Grade | 'total', number>} counts
 * @returns {number} the radius
 */
export function cluster({ pen, colours, font }, x, y, counts) {
  const radius = 11 + 3 * Math.log10(counts.total);
  circle(pen, x, y, radius);
  paint(pen, colours.paper);
  let from = -turn / 4;
  for (const [grade, width] of [['fresh', 4.5], ['ageing', 2.75], ['old', 1.25]]) {
    if (!counts[grade]) continue;
    circle(pen, x, y, radius, from, from += (turn * counts[grade]) / counts.total);
    paint(pen, false, colours[grade], width);
  }
  pen.font = `600 11px ${font}`;
  pen.textAlign = 'center';
  pen.fillStyle = counts.fresh ? colours.ink : colours.old;
  pen.fillText(String(counts.total), x, y + 0.5);
  return radius;
}
