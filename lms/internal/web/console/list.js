// A listbox of any length, which has elements only for the rows in view.

import { h, patch } from './dom.js';

const margin = 4;

/**
 * @template T
 * @typedef {object} Rows
 * @property {number} height in pixels
 * @property {(item: T) => string | number} keyOf
 * @property {(item: T) => {classes: string, selected: boolean, label?: string, children: import('./dom.js').Child[]}} render
 * @property {(item: T) => void} choose on a click, Enter or Space
 */

/** @template T */
export class VirtualList {
  /** @type {T[]} */
  items = [];
  /** The key of the row that the arrow keys have reached. */
  #cursor;
  /** @type {Map<string | number, HTMLElement>} */
  #rows = new Map();
  #body = h('div', { role: 'presentation' });
  #made = 0;

  /** @param {HTMLElement} box @param {Rows<T>} rows */
  constructor(box, rows) {
    this.box = box;
    this.rows = rows;
    box.append(this.#body);
    box.addEventListener('scroll', () => this.draw());
    box.addEventListener('keydown', (event) => this.#press(event));
    box.addEventListener('focus', () => {
      if (this.#indexOfCursor() < 0) this.#point(Math.min(Math.ceil(box.scrollTop / rows.height), this.items.length - 1));
      this.draw();
    });
    box.addEventListener('click', ({ target }) => {
      const index = Number(target.closest('[role="option"]')?.ariaPosInSet) - 1;
      if (!this.items[index]) return;
      this.#point(index);
      rows.choose(this.items[index]);
      this.draw();
    });
    new ResizeObserver(() => this.draw()).observe(box);
  }

  /** @param {T[]} items */
  show(items) {
    this.items = items;
    this.#body.style.height = `${items.length * this.rows.height}px`;
    this.draw();
  }

  /** Scrolls to a row, and puts the cursor on it. @param {number} index */
  reveal(index) {
    if (!this.items[index]) return;
    const { box, rows: { height } } = this;
    this.#point(index);
    box.scrollTop = Math.min(Math.max(box.scrollTop, (index + 1) * height - box.clientHeight), index * height);
    this.draw();
  }

  #point(index) {
    if (this.items[index]) this.#cursor = this.rows.keyOf(this.items[index]);
  }

  #indexOfCursor() {
    return this.items.findIndex((item) => this.rows.keyOf(item) === this.#cursor);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const at = this.#indexOfCursor();
    const page = Math.max(1, Math.floor(this.box.clientHeight / this.rows.height) - 1);
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + page, PageUp: at - page, Home: 0, End: Infinity, Enter: at, ' ': at }[event.key];
    if (to === undefined || event.altKey || !this.items.length) return;
    event.preventDefault();
    const index = Math.min(Math.max(to, 0), this.items.length - 1);
    this.reveal(index);
    if (event.key === 'Enter' || event.key === ' ') this.rows.choose(this.items[index]);
  }

  draw() {
    const { box, items, rows: { height, keyOf } } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / height) - margin);
    const shown = items.slice(first, Math.ceil((box.scrollTop + box.clientHeight) / height) + margin);
    const keys = new Set(shown.map(keyOf));
    for (const [key, row] of this.#rows) {
      if (keys.has(key)) continue;
      row.remove();
      this.#rows.delete(key);
    }
    shown.forEach((item, i) => {
      const row = this.#row(item, first + i);
      if (this.#body.children[i] !== row) this.#body.insertBefore(row, this.#body.children[i] ?? null);
    });
    const active = this.#rows.get(this.#cursor);
    if (active) box.setAttribute('aria-activedescendant', active.id);
    else box.removeAttribute('aria-activedescendant');
  }

  /** @param {T} item @param {number} index */
  #row(item, index) {
    const { height, keyOf, render } = this.rows;
    const key = keyOf(item);
    if (!this.#rows.has(key)) this.#rows.set(key, h('div', { role: 'option', id: `${this.box.id}-${this.#made++}` }));
    const row = this.#rows.get(key);
    const { classes, selected, label, children } = render(item);
    const wanted = {
      className: key === this.#cursor ? `${classes} cursor` : classes, ariaLabel: label ?? null,
      ariaSelected: String(selected), ariaPosInSet: String(index + 1), ariaSetSize: String(this.items.length),
    };
    for (const [name, value] of Object.entries(wanted)) if (row[name] !== value) row[name] = value;
    Object.assign(row.style, { height: `${height}px`, top: `${index * height}px` });
    patch(row, children);
    return row;
  }
}
