// The trace tab: its switch and filters, and the messages that it follows.

import { causeOf, Poller, read, request, url } from './api.js';
import { $, patch, say } from './dom.js';
import { identityOf } from './fleet.js';
import { count } from './format.js';
import { isRefusal, ladder, showLadder } from './ladder.js';
import { startMessage } from './message.js';
import { refreshStatus } from './server.js';
import * as state from './state.js';

/** @typedef {import('./ladder.js').Message} Message */

/** As many as the server keeps. */
const mostMessages = 5000;
const following = $('#following');

/** Oldest first. @type {Message[]} */
let messages = [];
/** Undefined until the server has said. @type {boolean | undefined} */
let tracing;

/** @param {Message} message */
const isProblem = (message) => isRefusal(message) || message.deviations > 0 || message.unreadable;

/** Ties each answer to its request, and marks retransmissions. */
function relate() {
  const first = new Map();
  for (const message of messages) {
    const outward = message.sent === !message.status;
    message.transaction = `${outward} ${message.call_id} ${message.cseq}`;
    const key = `${message.transaction} ${message.status ?? 0}`;
    const asked = message.status && first.get(`${message.transaction} 0`);
    message.repeat = Boolean(message.cseq) && first.has(key);
    if (asked) message.delay = Date.parse(message.time) - Date.parse(asked.time);
    if (!message.repeat) first.set(key, message);
  }
}

function emptyText() {
  if (tracing === undefined) return 'Reading…';
  if (!tracing) return 'Tracing is off. While it is on, the server keeps its last 5,000 SIP messages in memory, and they appear here.';
  return state.get('party') || state.get('call') || messages.length ? 'No message matches yet.' : 'Tracing is on. Each SIP message appears here as it passes.';
}

function show() {
  const troubled = state.get('problems') && new Set(messages.filter(isProblem).map(({ transaction }) => transaction));
  const shown = troubled ? messages.filter(({ transaction }) => troubled.has(transaction)) : messages;
  const { box, items, rows } = ladder;
  const dropped = Math.max(0, items.findIndex(({ id }) => id === shown[0]?.id));
  const top = box.scrollTop - dropped * rows.height; // what is being read stays in place
  showLadder(shown);
  box.scrollTop = following.checked ? box.scrollHeight : top;
  ladder.draw();
  $('#tracing').ariaChecked = String(Boolean(tracing));
  say($('#ladder-empty'), !shown.length && emptyText());
  patch($('#trace-tally'), messages.length > 0 && [
    count(messages.length, 'message'), count(messages.filter(isRefusal).length, 'refusal'),
    count(messages.reduce((sum, { deviations }) => sum + deviations, 0), 'deviation'),
  ].join(' · '));
}

const poller = new Poller({
  every: 700,
  load: () => read('trace', { user: state.get('party'), call_id: state.get('call'), after: messages.at(-1)?.id, limit: mostMessages }),
  show(page) {
    patch($('#trace-error'));
    const kept = messages.filter(({ id }) => id >= (page.oldest ?? Infinity));
    if (page.tracing === tracing && kept.length === messages.length && !page.messages.length) return;
    tracing = page.tracing;
    messages = kept.concat(page.messages).slice(-mostMessages);
    relate();
    show();
  },
  fail: (cause) => patch($('#trace-error'), `The trace is not up to date: ${cause}.`),
});

/** Reads from the start, as after a restart of the server, which numbers its messages anew. */
export function restartTrace() {
  poller.stop();
  if (state.get('tab') !== 'trace') return;
  messages = [];
  if (tracing) tracing = undefined;
  poller.start();
}

async function toggle() {
  const wish = $('#tracing').ariaChecked !== 'true';
  try {
    await request(url('trace'), { method: 'PUT', body: JSON.stringify({ tracing: wish }) });
  } catch (error) {
    return patch($('#trace-error'), `Tracing was not switched: ${causeOf(error)}.`);
  }
  state.set({ message: '' });
  following.checked = true;
  poller.start();
  refreshStatus();
}

/** Following stops while a message is open, so that its row stays in sight. */
function holdSelected() {
  if (!state.get('message')) return;
  following.checked = false;
  showLadder(ladder.items);
  ladder.reveal(ladder.items.findIndex(({ id }) => String(id) === state.get('message')));
}

export function startTrace() {
  const { box } = ladder;
  startMessage();
  state.bindForm($('#trace-user'), 'party', identityOf);
  state.bindForm($('#trace-call'), 'call');
  state.bind($('#problems'), 'problems');
  state.bind($('#by-address'), 'addresses');
  state.watch(['message'], holdSelected);
  state.watch(['problems', 'addresses', 'message'], show);
  state.watch(['tab', 'party', 'call'], () => {
    if (!state.get('message')) following.checked = true;
    messages = [];
    tracing = undefined;
    showLadder([]);
    restartTrace();
  });
  $('#tracing').addEventListener('click', toggle);
  following.addEventListener('input', show);
  box.addEventListener('scroll', () => {
    const atEnd = box.scrollHeight - box.scrollTop - box.clientHeight < 8;
    if (!atEnd || !state.get('message')) following.checked = atEnd;
  });
}
