// The ladder diagram: the server's lifeline, one for each peer, and an arrow for each message.

import { $, badge, h, patch } from './dom.js';
import { clip, count, preciseTime, shortName } from './format.js';
import { VirtualList } from './list.js';
import { status } from './server.js';
import * as state from './state.js';

/**
 * @typedef {object} Message As in openapi.yaml, with what trace.js adds.
 * @property {number} id
 * @property {string} time
 * @property {boolean} sent
 * @property {string} local
 * @property {string} remote
 * @property {string} title
 * @property {string} call_id
 * @property {string} cseq
 * @property {number} deviations
 * @property {string} [peer]
 * @property {number} [status]
 * @property {boolean} [unreadable]
 * @property {string} transaction the same in a request and its answers
 * @property {boolean} repeat whether it is a retransmission
 * @property {number} [delay] milliseconds since its request
 */

/** Further peers share one last lifeline. */
const mostLanes = 40;

/** @type {Map<string, number>} */
let lanes = new Map();
let selectedCall;
/** The parties that have each user part. @type {Map<string, string[]>} */
let namesakes = new Map();

/** A challenge is a step of authentication, and no fault. @param {Message} message */
export const isRefusal = (message) => message.status >= 400 && message.status !== 401 && message.status !== 407;

/** @param {Message} message */
const peerOf = (message) => (state.get('addresses') ? message.remote : message.peer ?? message.remote);

/** An identity or an address in short. Namesakes, such as a partner's server and this one, keep their domains. @param {string} text */
function nameOf(text) {
  const whole = text.replace(/^\w+:(\/\/)?/, '');
  return namesakes.get(shortName(text))?.length > 1 ? whole : shortName(whole);
}

/** @param {Message} message @returns {[string, 'bad' | 'doubt' | ''][]} */
const marksOf = (message) => [
  isRefusal(message) && ['✕ refused', 'bad'],
  message.unreadable && ['✕ unreadable', 'bad'],
  message.deviations > 0 && [`⚠ ${count(message.deviations, 'deviation')}`, 'doubt'],
  message.repeat && ['↻ repeat', ''],
].filter(Boolean);

/** @type {VirtualList<Message>} */
export const ladder = new VirtualList($('#ladder'), {
  height: 32,
  keyOf: (message) => message.id,
  render(message) {
    const way = `${message.sent ? 'to' : 'from'} ${clip(nameOf(peerOf(message)), 30)}`;
    const marks = marksOf(message);
    return {
      classes: [
        message.sent ? 'sent' : 'received', message.status && 'response', isRefusal(message) && 'refusal', message.call_id === selectedCall && 'related',
      ].filter(Boolean).join(' '),
      selected: String(message.id) === state.get('message'),
      label: [`${message.title} ${way}`, ...marks.map(([text]) => text.slice(2)), preciseTime(message.time)].join(', '),
      children: [
        h('time', {}, preciseTime(message.time)),
        h('span', { class: 'delay' }, message.delay !== undefined && `+${message.delay < 1000 ? `${message.delay} ms` : `${(message.delay / 1000).toFixed(1)} s`}`),
        h('i', { class: 'arrow', '--lane': lanes.get(peerOf(message)) ?? mostLanes }),
        h('span', { class: 'caption' }, h('b', {}, clip(message.title, 60)), h('span', { class: 'muted' }, way), marks.map(([text, tone]) => badge(text, tone))),
      ],
    };
  },
  choose: (message) => state.set({ message: String(message.id) }),
});

/** @param {Message[]} messages */
export function showLadder(messages) {
  const peers = new Map(messages.map((message) => [peerOf(message), message]));
  const shown = [...peers].slice(0, mostLanes);
  const others = peers.size - shown.length;
  const head = (attributes, name, more) => h('div', attributes, h('b', {}, name), h('small', {}, more));
  namesakes = Map.groupBy(new Set([status.identity, ...peers.keys()]), shortName);
  lanes = new Map(shown.map(([peer], lane) => [peer, lane]));
  selectedCall = messages.find(({ id }) => String(id) === state.get('message'))?.call_id;
  $('#diagram').style.setProperty('--lanes', String(Math.max(1, shown.length + Math.sign(others))));
  $('#lanes').classList.toggle('crowded', shown.length > 6);
  $('#lanes').hidden = ladder.box.hidden = !messages.length;
  patch($('#lanes'),
    head({ class: 'server', title: status.identity }, shortName(status.identity), 'this server'),
    shown.map(([peer, { remote }], lane) =>
      head({ '--lane': lane, title: `${peer} at ${remote}` }, nameOf(peer), peer === remote ? remote.split(':')[0] : nameOf(remote))),
    others > 0 && head({ '--lane': mostLanes }, count(others, 'other'), 'filter by user'));
  ladder.show(messages);
}

ladder.box.addEventListener('scroll', () => { $('#lanes').scrollLeft = ladder.box.scrollLeft; });
