// The filter by group or alias, which decides what the stream carries.

import { read } from './api.js';
import { $, h, note, patch } from './dom.js';
import { identityOf } from './fleet.js';
import { count, shortName } from './format.js';
import * as state from './state.js';
import { follow, link } from './stream.js';

/** @type {{id: string, kind: string, members: string[]}[]} */
let known = [];

/** @param {string} text */
const namesIn = (text) => text.split(/[\s,]+/).filter(Boolean);

/** @param {string} name */
const complete = (name) => known.find(({ id }) => shortName(id) === name)?.id ?? identityOf(name);

// Only followed groups are listed, so the field takes any name, and a failure here loses nothing.
async function suggest() {
  known = await read('groups').then(({ groups }) => groups, () => known);
  patch($('#known-groups'), known.slice(0, 1000).map(({ id, kind, members }) =>
    h('option', { value: id }, `${kind}, ${count(members.length, kind === 'alias' ? 'holder' : 'member')}`)));
}

export function startFilter() {
  state.bindForm($('#filter'), 'group', (text) => namesIn(text).map(complete).join(','), { at: '' });
  state.watch(['group'], () => follow(namesIn(state.get('group'))));
  $('#filter input').addEventListener('focus', suggest);
}

/** @param {[string, string]} standing */
function describe([target, result]) {
  const name = h('b', {}, shortName(target));
  if (result === 'ok') return note('muted', 'Only ', name, '. Others are not shown, even in an emergency.');
  if (result === 'refused') return note('bad', name, ' is refused or gone, so its members are not shown.');
  return note('doubt', name, ` is ${result}: the MC service server has not confirmed its members, so some may be missing or wrong.`);
}

export function showFilter() {
  patch($('#standing'), link.refusal ? note('bad', link.refusal) : [...link.standing].map(describe));
}
