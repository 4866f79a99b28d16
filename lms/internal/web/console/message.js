// One traced message, decoded beside its raw text.

import { causeOf, read } from './api.js';
import { $, facts, h, note, patch } from './dom.js';
import { count, dateTime, preciseTime, shortName } from './format.js';
import * as state from './state.js';

/** @typedef {{name: string, value?: string, fields?: Field[]}} Field */

const encodings = {
  standard: "the standard's",
  profile: "mcxloc's own profile",
  extended: "the standard's, with mcxloc's extensions",
};

/** @param {Field[]} fields */
const tree = (fields) => h('dl', {}, fields.map(({ name, value, fields: inner }) => [
  h('dt', { class: inner && 'group' }, name), h('dd', {}, value), inner && h('dd', { class: 'group' }, tree(inner)),
]));

/** @param {import('./ladder.js').Message & {size: number, reading: object}} message whose reading is what "mcxloc decode --json" prints */
function decoded({ reading, sent, local, remote, time, size }) {
  return [
    reading.error && note('bad', h('b', {}, 'Unreadable: '), reading.error),
    reading.deviations?.map(({ place, reason }) => note('doubt', '⚠ ', h('b', {}, place), `: ${reason}`)),
    reading.notes?.map((text) => note('muted', text)),
    reading.summary && h('p', {}, h('b', {}, reading.summary)),
    facts([
      ['Flow', reading.flow],
      ['Clause', reading.clause],
      ['Encoding', encodings[reading.encoding]],
      [sent ? 'Sent' : 'Received', `${dateTime(time).slice(0, 10)} ${preciseTime(time)} UTC, ${count(size, 'byte')}`],
      ['Path', sent ? `${local} → ${remote}` : `${remote} → ${local}`],
    ]),
    // The header comes last, since the raw text begins with it.
    reading.fields && [h('h3', {}, 'Content'), tree(reading.fields.toSorted((a, b) => (a.name === 'header') - (b.name === 'header')))],
  ];
}

/** Picks out the names of the header's lines, and changes no character. @param {string} raw */
function highlighted(raw) {
  const end = raw.search(/\r?\n\r?\n|$/);
  return [raw.slice(0, end).split(/^([\w.-]+(?= *:))/m).map((piece, i) => (i % 2 ? h('b', {}, piece) : piece)), raw.slice(end)];
}

async function show() {
  const id = state.get('message');
  $('#message').hidden = !id;
  if (!id || state.get('tab') !== 'trace') return;
  const message = await read(`trace/${encodeURIComponent(id)}`).catch((error) => ({ failure: causeOf(error) }));
  if (id !== state.get('message')) return;
  patch($('#message-title'), message.title ?? 'Message');
  patch($('#decoded'), message.reading ? decoded(message) : note('bad', `It cannot be shown: ${message.failure}.`));
  patch($('#raw'), message.raw && highlighted(message.raw));
  patch($('#message-links'),
    message.call_id && h('a', { href: state.href({ call: message.call_id, party: '' }), id: 'only-dialog' }, 'Only this dialog'),
    message.peer && h('a', { href: state.href({ party: message.peer, call: '' }) }, `Only ${shortName(message.peer)}`));
  $('#decoded').scrollTop = $('#raw').scrollTop = 0;
}

export function closeMessage() {
  if ($('#message').contains(document.activeElement)) $('#ladder').focus();
  state.set({ message: '' });
}

export function startMessage() {
  $('#message-close').addEventListener('click', closeMessage);
  state.watch(['message', 'tab'], show);
}
