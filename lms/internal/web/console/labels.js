// Puts labels beside markers, where they cover nothing else.

const grain = 7;
const height = 19;
const padding = 6;

/**
 * @typedef {object} Label
 * @property {number} x
 * @property {number} y
 * @property {number} reach the radius of its marker
 * @property {string} name
 * @property {string} age
 * @property {import('./fleet.js').Grade} grade
 * @property {'emergency' | 'selected'} [rank] such a label is drawn even where there is no room
 */

export class Labels {
  /** @param {import('./map.js').Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.columns = Math.ceil(scene.view.width / grain) + 1;
    /** For each cell of a grid: 0 if free, 1 under a plain marker, and 2 under something that must stay in sight. */
    this.taken = new Uint8Array(this.columns * (Math.ceil(scene.view.height / grain) + 1));
    for (const { x, y, width, height: tall } of scene.covered) this.#cover(x, y, width, tall, 2);
  }

  /** Returns the highest mark under a box, and raises all there to a mark. */
  #cover(left, top, width, tall, mark) {
    let highest = 0;
    for (let row = Math.max(0, Math.round(top / grain)); row < Math.round((top + tall) / grain); row++) {
      for (let column = Math.max(0, Math.round(left / grain)); column < Math.min(this.columns, Math.round((left + width) / grain)); column++) {
        const i = row * this.columns + column;
        highest = Math.max(highest, this.taken[i] ?? 0);
        this.taken[i] = Math.max(this.taken[i], mark);
      }
    }
    return highest;
  }

  /** Keeps labels off a marker. @param {boolean} [vital] even those that must be drawn */
  reserve(x, y, radius, vital) {
    this.#cover(x - radius, y - radius, 2 * radius, 2 * radius, vital ? 2 : 1);
  }

  /** @param {Label} label */
  #place({ x, y, reach, rank }, width) {
    const { view } = this.scene;
    const [right, left, level] = [x + reach + 4, x - reach - 4 - width, y - height / 2];
    const places = [[right, level], [left, level], [x - width / 2, y - reach - height - 3], [x - width / 2, y + reach + 3]];
    for (let step = 1; rank && step <= 4; step++) {
      for (const side of [right, left]) places.push([side, level + step * 21], [side, level - step * 21]);
    }
    const inside = places.filter(([l, t]) => view.holds(l, t) && view.holds(l + width, t + height));
    const under = (most) => inside.find(([l, t]) => this.#cover(l, t, width, height, 0) <= most);
    return rank ? under(1) ?? inside[0] ?? places[0] : under(0);
  }

  /** Draws a label if there is room. The most important must come first. @param {Label} label */
  add(label) {
    const { pen, colours, font } = this.scene;
    const { name, age, grade, rank } = label;
    pen.font = `${grade === 'old' && !rank ? 'italic' : '600'} 12px ${font}`;
    pen.textAlign = 'left';
    const indent = pen.measureText(name).width + 6;
    const width = indent + pen.measureText(age).width + 2 * padding;
    const place = this.#place(label, width);
    if (!place) return;
    const [left, top] = place.map(Math.round);
    this.#cover(left, top, width, height, 2);
    const [plate, nameInk, ageInk] = {
      emergency: [colours.alarm, '#fff', '#fff'],
      selected: [colours.accent, colours.paper, colours.paper],
    }[rank] ?? [colours.paper, grade === 'old' ? colours.old : colours.ink, colours[grade]];
    pen.beginPath();
    pen.roundRect(left, top, width, height, 5);
    pen.fillStyle = plate;
    pen.globalAlpha = rank ? 1 : 0.88;
    pen.fill();
    pen.globalAlpha = 1;
    pen.fillStyle = nameInk;
    pen.fillText(name, left + padding, top + 10);
    pen.fillStyle = ageInk;
    pen.fillText(age, left + padding + indent, top + 10);
  }
}
