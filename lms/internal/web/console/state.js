// What the console shows, kept in the URL's hash so that a view can be reloaded, bookmarked and passed on.

/** @typedef {Record<string, string>} Changes An empty value removes its key. */

let current = new URLSearchParams(location.hash.slice(1));
let saving = 0;
/** @type {{keys: string[], react: () => void}[]} */
const watchers = [];

/** @param {string} key */
export const get = (key) => current.get(key) ?? '';

/** @param {Changes} changes */
function merged(changes) {
  const next = new URLSearchParams(current);
  for (const [key, value] of Object.entries(changes)) {
    if (value) next.set(key, value);
    else next.delete(key);
  }
  return next;
}

/** The address of the present view with some changes. @param {Changes} changes */
export const href = (changes) => `#${String(merged(changes)).replace(/%(3A|40|2C)/g, decodeURIComponent)}`;

/** @param {URLSearchParams} next */
function adopt(next) {
  const before = current;
  current = next;
  for (const { keys, react } of watchers) {
    if (keys.some((key) => before.get(key) !== next.get(key))) react();
  }
}

function save() {
  clearTimeout(saving);
  saving = 0;
  history.replaceState(null, '', href({}));
}

/** Changes the view. The address follows shortly, since browsers limit how often it may change. @param {Changes} changes */
export function set(changes) {
  saving ||= setTimeout(save, 300);
  adopt(merged(changes));
}

/** Changes the view as a step that Back undoes. @param {Changes} changes */
export function go(changes) {
  const from = href({});
  save();
  if (href(changes) !== from) history.pushState(null, '', href(changes));
  adopt(merged(changes));
}

/** Calls react now, and whenever one of the keys changes. @param {string[]} keys @param {() => void} react */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

/** Ties a checkbox, a select or a text field to a key. @param {HTMLInputElement} control @param {string} key */
export function bind(control, key) {
  const box = control.type === 'checkbox';
  control.addEventListener('input', () => set({ [key]: box ? (control.checked ? '1' : '') : control.value }));
  watch([key], () => {
    if (box) control.checked = get(key) !== '';
    else if (control.value !== get(key)) control.value = get(key);
  });
}

/**
 * Ties a form's one field to a key. It applies on Enter, on a pick from its suggestions, and when it is emptied.
 * @param {HTMLFormElement} form
 * @param {string} key
 * @param {(text: string) => string} [complete]
 * @param {Changes} [alongside]
 */
export function bindForm(form, key, complete = (text) => text, alongside = {}) {
  const field = form.querySelector('input');
  const apply = () => {
    field.value = field.value.trim() && complete(field.value.trim());
    if (field.value !== get(key)) go({ ...alongside, [key]: field.value });
  };
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    apply();
  });
  field.addEventListener('input', (event) => {
    if (!field.value || field.list && (!event.inputType || event.inputType === 'insertReplacementText')) apply();
  });
  watch([key], () => { field.value = get(key); });
}

addEventListener('popstate', () => adopt(new URLSearchParams(location.hash.slice(1))));
