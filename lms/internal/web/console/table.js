// What the table tabs share.

import { Poller } from './api.js';
import { $, badge, h, patch } from './dom.js';
import { dateTime, domainOf, number, shortName } from './format.js';
import { status } from './server.js';
import * as state from './state.js';

/** @typedef {import('./dom.js').Child} Child */

const namesShown = 8;
const namesFolded = 200;

/**
 * Keeps a tab's content up to date while it is in sight.
 * @template T
 * @param {string} tab
 * @param {string[]} keys of the state that it depends on
 * @param {() => Promise<T>} load
 * @param {(answer: T) => Child} render
 */
export function sheet(tab, keys, load, render) {
  const [content, error] = [$(`#${tab} .content`), $(`#${tab} .error`)];
  const poller = new Poller({
    every: 2000,
    load,
    show(answer) {
      patch(error);
      patch(content, render(answer));
    },
    fail: (cause) => patch(error, `This is not up to date: ${cause}.`),
  });
  state.watch(['tab', ...keys], () => {
    patch(content, empty('Reading…'));
    if (state.get('tab') === tab) poller.start();
    else poller.stop();
  });
}

/** @param {Child[]} children */
export const empty = (...children) => h('p', { class: 'empty' }, children);

/** @param {string[]} headings @param {Child[][]} rows @param {string} caption */
export const table = (headings, rows, caption) => h('table', {},
  h('caption', {}, caption),
  h('thead', {}, h('tr', {}, headings.map((heading) => h('th', { scope: 'col' }, heading)))),
  h('tbody', {}, rows.map((cells) => h('tr', {}, cells.map((cell) => h('td', {}, cell))))));

/** An identity of the server's own domain needs only its user part. @param {string} id */
export const brief = (id) => (domainOf(id) === domainOf(status.identity) ? shortName(id) : id.replace(/^sip:/, ''));

/** @param {string} id @param {Record<string, string>} changes */
export const link = (id, changes) => h('a', { href: state.href(changes), title: id }, brief(id));

/** @param {string} user */
export const userLink = (user) => link(user, { tab: '', user, device: '', group: '', at: '' });

/** @param {string} group */
export const groupLink = (group) => link(group, { tab: '', group, user: '', device: '', at: '' });

/** Lists the first few, and folds the rest away. @template T @param {T[]} items @param {(item: T) => Child} render */
export function several(items, render) {
  const rest = items.length - namesShown;
  return [
    h('div', { class: 'names' }, items.slice(0, namesShown).map(render)),
    rest > 0 && h('details', {}, h('summary', {}, `${number(rest)} more`),
      h('div', { class: 'names' }, items.slice(namesShown, namesShown + namesFolded).map(render), rest > namesFolded && '…')),
  ];
}

/** @param {string} result */
export const resultBadge = (result) => badge(result, { ok: 'good', pending: 'doubt' }[result] ?? 'bad');

/** @param {string | undefined} time */
export const moment = (time) => time && h('time', { datetime: time }, dateTime(time));
