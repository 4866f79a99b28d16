// What is shown above every tab: the state of the link, the server's trouble, and emergencies.

import { $, h, patch, say } from './dom.js';
import { ageOf, fleet, pastTitle, selecting } from './fleet.js';
import { clip, count, duration, number, timeOfDay } from './format.js';
import { now, status } from './server.js';
import * as state from './state.js';
import { link } from './stream.js';

const mostNamed = 5;

/** Emergencies that have yet to be announced. @type {string[]} */
let news = [];

fleet.onEmergency = (device, late) => news.push(`${late ? 'Late emergency' : 'Emergency'}: ${device.name}.`);

$('#emergencies').addEventListener('click', ({ target }) => {
  if (target.id !== 'dismiss') return;
  fleet.past.clear();
  $('[role="tab"][aria-selected="true"]').focus();
});

function announce() {
  if (!news.length) return;
  const more = news.length - mostNamed;
  // A new node is read out even if its text is that of the last.
  $('#announcer').replaceChildren(h('p', {}, news.slice(0, mostNamed).join(' '), more > 0 && ` And ${number(more)} more.`));
  news = [];
}

function showEmergencies() {
  const present = [];
  for (const device of fleet.devices.values()) if (device.fix.emergency) present.push(device);
  const all = [...present, ...fleet.past.values()];
  const title = all.length ? count(all.length, 'emergency', 'emergencies') : '';
  const name = (device, i) => h('a', { href: state.href({ tab: '', ...selecting(device), at: '' }) },
    i >= present.length && `${pastTitle(device)}: `, h('b', {}, clip(device.name, 40)), device.placed ? ' · fix ' : ' · no position · ', `${ageOf(device)} old`);
  $('#emergencies').hidden = !title;
  patch($('#emergencies'), title && [
    h('strong', {}, `◆ ${title}`),
    all.slice(0, mostNamed).map(name),
    all.length > mostNamed && h('a', { href: state.href({ tab: '', show: 'emergency', q: '' }) }, `${number(all.length - mostNamed)} more`),
    fleet.past.size > 0 && h('button', { id: 'dismiss' }, 'Dismiss late and ended'),
  ]);
  const heading = [title && `◆ ${title}`, link.fault && 'Stale', 'mcxloc'].filter(Boolean).join(' · ');
  if (document.title !== heading) document.title = heading;
}

function showLink() {
  const fault = link.fault || !status.time && 'the server does not answer';
  const lead = link.upTo ? 'Positions are stale' : 'No positions';
  $('#stale').hidden = !fault;
  patch($('#stale strong'), fault && `⚠ ${lead}: ${fault}.`);
  patch($('#stale span'), fault && [
    link.upTo > 0 && `Last known to be current at ${timeOfDay(link.upTo)} UTC, ${duration(now() - link.upTo)} ago. `,
    link.refusal ? 'Change or clear the filter.' : 'Trying again.',
  ]);
  const [text, tone] = fault ? ['✕ Stale', 'bad'] : fleet.live ? ['● Live', 'good'] : ['Connecting', ''];
  $('#link').className = `badge ${tone}`;
  patch($('#link'), text);
}

export function showAlerts() {
  showLink();
  showEmergencies();
  announce();
  say($('#trouble'), status.trouble && `⚠ The server is not taking reports: ${status.trouble}.`);
  patch($('#identity'), status.identity);
  patch($('#clock'), status.time && `${timeOfDay(now())} UTC`);
  $('#tracing-mark').hidden = !status.tracing;
}
