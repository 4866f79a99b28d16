// The tabs for subscriptions, groups, partners and the audit log. openapi.yaml has the fields of each answer.

import { read } from './api.js';
import { $, badge, h } from './dom.js';
import { identityOf } from './fleet.js';
import { clip, count, duration, number } from './format.js';
import { now } from './server.js';
import * as state from './state.js';
import { brief, empty, groupLink, link, moment, resultBadge, several, sheet, table, userLink } from './table.js';

const mostRows = 500;
const auditPage = 50;

/** @param {number} shown @param {number} total @param {string} noun */
const tally = (shown, total, noun) => (shown < total ? `The first ${number(shown)} of ` : '') + count(total, noun);

function showSubscriptions({ total, subscriptions }) {
  if (!total && state.get('watched')) return empty(`No subscription is held by ${state.get('watched')} or names it. One may still reach a user through a group.`);
  if (!total) return empty('Nobody is subscribed. To start a subscription, run ', h('code', {}, 'mcxloc lmc watch USER'), '.');
  const target = ({ id, kind, label, result }) => h('span', {},
    kind === 'user' ? userLink(id) : [groupLink(id), ` (${kind})`], label && ` · ${label}`, result !== 'ok' && [' ', resultBadge(result)]);
  return table(['Subscriber', 'Targets', 'Users', 'Reports', 'Service', 'Expires in', 'Queued', 'Dialog'], subscriptions.map((s) => [
    h('b', { title: s.subscriber }, brief(s.subscriber)), several(s.targets, target), number(s.users),
    s.interval ? `every ${s.interval} s` : 'each at once', s.service, duration(Date.parse(s.expires) - now()),
    s.queued ? badge(`${number(s.queued)} waiting`, 'doubt') : '0',
    h('a', { href: state.href({ tab: 'trace', call: s.call_id, party: '', message: '' }), title: s.call_id }, h('code', {}, clip(s.call_id, 24))),
  ]), tally(subscriptions.length, total, 'subscription'));
}

function showGroups({ groups }) {
  if (!groups.length) return empty("No group or alias is followed now. One is listed while a subscription, a trigger or the map's filter names it.");
  const shown = groups.slice(0, mostRows);
  return table(['Name', 'Kind', 'State', 'Confirmed (UTC)', 'Size', 'Members'], shown.map((g) => [
    groupLink(g.id), g.kind, resultBadge(g.result), moment(g.confirmed) ?? 'never', number(g.members.length), several(g.members, userLink),
  ]), `${tally(shown.length, groups.length, 'name')}. Only groups and aliases that something follows are listed.`);
}

function showPartners({ partners }) {
  if (!partners.length) return empty('No partner system is configured. They are set under ', h('code', {}, 'partners'), " in the server's file.");
  const site = ({ address, up }) => h('div', {}, h('code', {}, address), up !== undefined && [' ', up ? badge('up', 'good') : badge('down', 'bad')]);
  return table(['Domain', 'Identity', 'Addresses', 'May here', 'Subscriptions there'], partners.map((p) => [
    h('b', {}, p.domain), [p.identity, p.certificate && h('div', { class: 'muted' }, `certificate for ${p.certificate}`)],
    p.addresses.map(site), p.may.join(', ') || 'nothing', [number(p.subscriptions), p.failing > 0 && [' ', badge(`${p.failing} in doubt`, 'doubt')]],
  ]), count(partners.length, 'partner'));
}

/** For each page of the audit log that Older has led to, the page that it came from. @type {Map<string, string>} */
const cameFrom = new Map();
/** Where each of the paging buttons leads. @type {Record<string, string | undefined>} */
let pages = {};

function showAudit({ entries, next }) {
  const before = state.get('before');
  pages = { newest: before ? '' : undefined, newer: before ? cameFrom.get(before) ?? '' : undefined, older: next && String(next) };
  for (const [id, page] of Object.entries(pages)) $(`#${id}`).ariaDisabled = String(page === undefined);
  if (!entries.length) return empty(next ? 'Nothing in this stretch of the log matches. Older looks further back.' : 'No entry matches.');
  const named = (id) => link(id, { named: id, before: '' });
  return table(['Time (UTC)', 'Requester', 'Action', 'Allowed', 'Refused'], entries.map((e) => [
    moment(e.time), e.client ? h('span', { class: 'muted' }, `HTTP from ${e.client}`) : named(e.requester),
    [e.action, e.owner && [' for ', named(e.owner)], e.via && [' via ', named(e.via)]],
    several(e.allowed ?? [], named), several(e.refused ?? [], (id) => h('span', {}, badge('refused', 'bad'), ' ', named(id))),
  ]), `${count(entries.length, 'entry', 'entries')}, newest first`);
}

export function startTables() {
  state.bindForm($('#subscriptions form'), 'watched', identityOf);
  state.bindForm($('#audit form'), 'named', identityOf, { before: '' });
  sheet('subscriptions', ['watched'], () => read('subscriptions', { user: state.get('watched'), limit: mostRows }), showSubscriptions);
  sheet('groups', [], () => read('groups'), showGroups);
  sheet('partners', [], () => read('partners'), showPartners);
  sheet('audit', ['named', 'before'], () => read('audit', { user: state.get('named'), before: state.get('before'), limit: auditPage }), showAudit);
  $('#audit form').addEventListener('click', ({ target: { id } }) => {
    if (pages[id] === undefined) return;
    if (id === 'older' && pages.older !== state.get('before')) cameFrom.set(pages.older, state.get('before'));
    state.go({ before: pages[id] });
  });
}
