// Starts the parts, and has the tabs, the theme and the keys that work everywhere.

import { showAlerts } from './alerts.js';
import { closeDetails, showDetails } from './details.js';
import { $ } from './dom.js';
import { showFilter, startFilter } from './filter.js';
import { readColours, redraw } from './map.js';
import { closeMessage } from './message.js';
import { refreshStatus, status, watchStatus } from './server.js';
import * as state from './state.js';
import { link } from './stream.js';
import { startTables } from './tables.js';
import { restartTrace, startTrace } from './trace.js';
import { reloadTrack, startTrack } from './track.js';
import { showUsers } from './users.js';

/** The page follows the fleet at this pace, however fast reports come. */
const pace = 250;

const tabs = [...$('#tabs').children];
const dark = matchMedia('(prefers-color-scheme: dark)');

/** The map is the tab with no name. @param {Element} tab */
const nameOf = (tab) => (tab === tabs[0] ? '' : tab.getAttribute('aria-controls'));

function showTab() {
  const current = tabs.find((tab) => nameOf(tab) === state.get('tab'));
  if (!current) return state.set({ tab: '' });
  const lost = document.activeElement.closest(`[role="tabpanel"]:not(#${current.getAttribute('aria-controls')})`);
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === current);
    tab.tabIndex = tab === current ? 0 : -1;
    $(`#${tab.getAttribute('aria-controls')}`).hidden = tab !== current;
  }
  if (lost) current.focus();
}

function showTheme() {
  document.documentElement.dataset.theme = state.get('theme');
  readColours();
  redraw();
}

function refresh() {
  showAlerts();
  if (state.get('tab') || document.hidden) return;
  showFilter();
  showUsers();
  showDetails();
  redraw();
}

/** Waits for the first status, since nothing can be told without the server's clock. */
function start() {
  startFilter();
  startTrack();
  startTables();
  startTrace();
  state.watch(['tab', 'user', 'device', 'q', 'show', 'fresh', 'follow'], refresh);
  setInterval(refresh, pace);
  document.addEventListener('visibilitychange', refresh);
}

link.onGone = (user) => user === state.get('user') && reloadTrack();

let connections = 0;
link.onReady = () => {
  if (connections++ > 0) {
    refreshStatus();
    reloadTrack();
    restartTrace();
  }
  refresh();
};

$('#tabs').addEventListener('click', ({ target }) => {
  const tab = target.closest('[role="tab"]');
  if (tab) state.go({ tab: nameOf(tab) });
});

$('#tabs').addEventListener('keydown', (event) => {
  const at = tabs.indexOf(event.target);
  const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
  if (to === undefined || event.altKey) return;
  event.preventDefault();
  tabs.at(to).focus();
  tabs.at(to).click();
});

addEventListener('keydown', (event) => {
  if (event.target.matches('input:not([type="checkbox"]), select') || event.ctrlKey || event.metaKey || $('#login').open) return;
  if (event.key === 'Escape' && state.get('tab') === 'trace') closeMessage();
  if (event.key === 'Escape' && !state.get('tab')) closeDetails();
  const field = event.key === '/' && $('[role="tabpanel"]:not([hidden]) input[type="search"]');
  if (!field) return;
  event.preventDefault();
  field.focus();
  field.select();
});

$('#theme').addEventListener('click', () => {
  const isDark = state.get('theme') ? state.get('theme') === 'dark' : dark.matches;
  state.set({ theme: isDark ? 'light' : 'dark' });
});
dark.addEventListener('change', showTheme);
state.watch(['theme'], showTheme);
state.watch(['tab'], showTab);

let started = false;
watchStatus(() => {
  if (started || !status.time) return showAlerts();
  started = true;
  start();
});
