// Builds and updates elements. A string only ever becomes a text node, so a peer's text cannot become markup.

/** @typedef {Node | string | number | false | null | undefined | Child[]} Child */

/** @param {string} selector @returns {HTMLElement} */
export const $ = (selector) => document.querySelector(selector);

/** @param {Child[]} children @returns {Node[]} */
const nodesOf = (children) => children.flat(Infinity)
  .filter((child) => child || child === 0)
  .map((child) => (child instanceof Node ? child : document.createTextNode(String(child))));

/**
 * Makes an element. An attribute whose name begins with "--" is a CSS custom property.
 * @param {string} tag
 * @param {Record<string, string | number | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    if (name.startsWith('--')) element.style.setProperty(name, String(value));
    else element.setAttribute(name, String(value));
  }
  element.append(...nodesOf(children));
  return element;
}

/**
 * Gives an element these children while keeping the nodes that it has, so that focus and selected text survive a
 * refresh. Listeners therefore belong on the parent.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
  const wanted = nodesOf(children);
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
  wanted.forEach((next, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(next);
    else if (old.nodeName !== next.nodeName) old.replaceWith(next);
    else if (old.isEqualNode(next)) return;
    else if (old instanceof Text) old.data = next.data;
    else {
      copyAttributes(old, next);
      patch(old, [...next.childNodes]);
    }
  });
}

/** @param {HTMLElement} to @param {HTMLElement} from */
function copyAttributes(to, from) {
  for (const name of to.getAttributeNames()) {
    if (!from.hasAttribute(name) && name !== 'open') to.removeAttribute(name);
  }
  for (const { name, value } of from.attributes) {
    if (name === 'style') to.style.cssText = value; // the security policy forbids setting the attribute
    else if (to.getAttribute(name) !== value) to.setAttribute(name, value);
  }
}

/** Shows an element with a text, or hides it if there is none. @param {HTMLElement} element @param {string | false} text */
export function say(element, text) {
  element.hidden = !text;
  patch(element, text);
}

/** @param {string} text @param {'good' | 'doubt' | 'bad' | ''} [tone] */
export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);

/** @param {'good' | 'doubt' | 'bad' | 'muted'} tone @param {Child[]} children */
export const note = (tone, ...children) => h('p', { class: `note ${tone}` }, children);

/** A description list of the pairs that have a value. @param {[string, Child][]} pairs */
export const facts = (pairs) => h('dl', {},
  pairs.filter(([, value]) => value || value === 0).map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]));
