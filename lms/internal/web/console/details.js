// The selected user's panel: the latest fix in full, and the controls of the track.

import { causeOf, download, url } from './api.js';
import { $, facts, h, note, patch } from './dom.js';
import { ageOf, cellOf, devicesOf, fleet, gradeOf, markOf, pastTitle, selected, selecting } from './fleet.js';
import { compass, dateTime, distance, duration, latitude, longitude, shortName, speed } from './format.js';
import { fit } from './map.js';
import { now } from './server.js';
import * as state from './state.js';
import { describeTrack, reloadTrack, track, trackQuery } from './track.js';

/** @typedef {import('./fleet.js').Device} Device */

const formats = { gpx: 'GPX', csv: 'CSV', geojson: 'GeoJSON' };

/** @param {import('./fleet.js').Fix} fix */
const positionOf = (fix) => (fix.latitude === undefined ? '' : `${latitude(fix.latitude)}, ${longitude(fix.longitude)}`);

/** What the operator must know before acting on a position. @param {Device} device */
function warnings({ fix, key, time, placed }) {
  const past = fleet.past.get(key);
  const later = fix.further?.find((set) => Date.parse(set.time) > time);
  return [
    fix.emergency && note('bad', h('b', {}, 'EMERGENCY')),
    past && note('bad', h('b', {}, pastTitle(past)), `, with a fix ${ageOf(past)} old`, past.placed && ` at ${positionOf(past.fix)}`, '.'),
    !fleet.live && note('doubt', 'No reports are coming in. The device may have moved.'),
    !placed && note('doubt', cellOf(fix) ? 'It has reported a cell, and no position.' : 'It has reported no position.'),
    later && note('doubt', `A newer report, ${duration(now() - Date.parse(later.time))} old, has no position`, cellOf(later) && `, only the cell ${cellOf(later)}`, '.'),
    fix.claimed_time ? note('doubt', `Its clock is wrong: it claimed ${dateTime(fix.claimed_time)} UTC. The age counts from receipt.`)
      : fix.time_of_receipt && note('muted', 'The report has no time. The age counts from receipt.'),
  ];
}

/** @param {Device} device */
function describe(device) {
  const { fix } = device;
  const grade = gradeOf(device, now());
  const word = fleet.live ? { fresh: 'Fresh', ageing: 'Ageing', old: 'Old' }[grade] : 'Stale';
  const others = devicesOf(fix.user).filter(({ key }) => key !== device.key);
  return [
    h('p', { id: 'headline' }, h('i', { class: `mark ${markOf(device, now())}` }), h('span', { class: `age ${grade}` }, `${word}: ${ageOf(device)} ago`)),
    h('div', { class: 'warnings' }, warnings(device)),
    facts([
      ['User', fix.user],
      ['Device', fix.label ?? fix.device],
      ['Position', positionOf(fix)],
      ['Accuracy', fix.accuracy !== undefined && `±${distance(fix.accuracy)}`],
      ['Altitude', fix.altitude !== undefined && [`${fix.altitude} m`, fix.vertical_accuracy !== undefined && ` ±${distance(fix.vertical_accuracy)}`]],
      ['Moving', fix.speed !== undefined && `${speed(fix.speed)}, ${fix.bearing}° ${compass(fix.bearing)}`],
      ['Measured', fix.time && !fix.time_of_receipt && `${dateTime(fix.time)} UTC`],
      ['Received', `${dateTime(fix.received)} UTC`],
      ['LTE cell', fix.ecgi],
      ['NR cell', fix.ncgi],
      ['Neighbours', [...fix.neighbour_ecgis ?? [], ...fix.neighbour_ncgis ?? []].join(', ')],
      ['MBMS areas', fix.mbms_sais?.join(', ')],
      ['MBSFN area', fix.mbsfn_area],
      ['MBS area', fix.mbs_area],
      ['Radio', fix.inter_rat],
      ['Alias', fix.alias],
      ['IDs', fix.ids?.map(({ id }) => id).filter((id) => id !== fix.user).join(', ')],
      ['Groups', (fix.affiliation ?? fix.groups)?.map(shortName).join(', ')],
      ['Service', fix.service],
      ['Triggers', fix.triggers?.join(', ')],
      ['Encrypted', fix.encrypted?.join(', ')],
      ['Also on', others.length > 0 && h('span', { class: 'names' },
        others.map((other) => h('a', { href: state.href({ ...selecting(other), at: '' }) }, other.fix.label ?? other.fix.device)))],
    ]),
  ];
}

export function showDetails() {
  const user = state.get('user');
  $('#details').hidden = !user;
  if (!user) return;
  const device = selected();
  patch($('#details-title'), device?.name ?? shortName(user));
  patch($('#facts'),
    h('div', {}, device ? describe(device) : note('muted', `No location of ${user} is known`, state.get('group') && ' under this filter', '.')),
    h('p', { class: 'names' },
      h('a', { href: state.href({ tab: 'trace', party: user, call: '', message: '' }) }, 'SIP trace'),
      h('a', { href: state.href({ tab: 'subscriptions', watched: user }) }, 'Subscriptions'),
      h('a', { href: state.href({ tab: 'audit', named: user, before: '' }) }, 'Audit')));
  patch($('#track-summary'), describeTrack());
  patch($('#downloads'), h('span', { class: 'muted' }, 'Download'), Object.entries(formats).map(([format, name]) =>
    h('a', { href: url('history', { ...trackQuery(), format }), download: `${shortName(user)}.${format}` }, name)));
}

export function closeDetails() {
  if ($('#details').contains(document.activeElement)) $('#users').focus();
  state.go({ user: '', device: '', follow: '' });
}

state.bind($('#span'), 'span');
state.bind($('#keep-centred'), 'follow');
$('#details-close').addEventListener('click', closeDetails);
$('#track-fit').addEventListener('click', () => fit(track.points));
$('#track-reload').addEventListener('click', reloadTrack);
$('#downloads').addEventListener('click', (event) => {
  const link = event.target.closest('a');
  if (!link) return;
  event.preventDefault();
  patch($('#download-error'));
  download(link.href, link.download).catch((error) => patch($('#download-error'), `The download failed: ${causeOf(error)}.`));
});
