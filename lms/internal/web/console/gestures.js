// Moves a view by mouse, touch, wheel and keyboard.

const step = 80;
/** A press that travels no further than this is a click. */
const slack = 5;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import('./mercator.js').View} view
 * @param {{moved: () => void, fit: () => void, tap: (x: number, y: number) => void, hover: (x: number, y: number) => void}} on
 */
export function attachGestures(canvas, view, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  let travelled = 0;

  /** The middle of the fingers, and how far apart they are. */
  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };

  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    travelled = pointers.size > 1 ? Infinity : 0;
  });

  canvas.addEventListener('pointermove', (event) => {
    if (!pointers.has(event.pointerId)) return on.hover(event.offsetX, event.offsetY);
    const before = grip();
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    if (travelled <= slack) return;
    view.pan(after.x - before.x, after.y - before.y);
    if (before.spread && after.spread) view.zoomBy(Math.log2(after.spread / before.spread), after.x, after.y);
    on.moved();
  });

  canvas.addEventListener('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && travelled <= slack) on.tap(event.offsetX, event.offsetY);
  });
  canvas.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));

  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 40 : 1);
    const pinch = event.ctrlKey; // as a touchpad sends it
    view.zoomBy(Math.max(-1, Math.min(1, -pixels / (pinch ? 80 : 200))), event.offsetX, event.offsetY);
    on.moved();
  }, { passive: false });

  canvas.addEventListener('dblclick', (event) => {
    view.zoomBy(1, event.offsetX, event.offsetY);
    on.moved();
  });

  canvas.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const levels = { '+': 1, '=': 1, '-': -1, _: -1 }[event.key];
    if (event.key === '0') on.fit();
    if (!way && !levels) return;
    event.preventDefault();
    if (way) view.pan(...way.map((sign) => sign * step * (event.shiftKey ? 4 : 1)));
    else view.zoomBy(levels);
    on.moved();
  });
}
