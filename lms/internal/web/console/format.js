// Values in human units. Every time is UTC.

/** Rounds down to the largest unit. @param {number} ms */
export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 86400) return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
  return `${Math.floor(seconds / 86400)} d`;
}

/** @param {string | number} time */
export const timeOfDay = (time) => new Date(time).toISOString().slice(11, 19);

/** @param {string | number} time */
export const preciseTime = (time) => new Date(time).toISOString().slice(11, 23);

/** @param {string | number} time */
export const dateTime = (time) => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

const grouped = new Intl.NumberFormat('en');

/** @param {number} n */
export const number = (n) => grouped.format(n);

/** @param {number} n @param {string} one @param {string} [many] */
export const count = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;

/** @param {number} metres */
export const distance = (metres) => (metres < 1000 ? `${+metres.toFixed(metres < 10 ? 1 : 0)} m` : `${number(+(metres / 1000).toFixed(1))} km`);

/** @param {number} degrees @param {number} [digits] */
export const latitude = (degrees, digits = 5) => `${Math.abs(degrees).toFixed(digits)}° ${degrees < 0 ? 'S' : 'N'}`;

/** @param {number} degrees @param {number} [digits] */
export const longitude = (degrees, digits = 5) => `${Math.abs(degrees).toFixed(digits)}° ${degrees < 0 ? 'W' : 'E'}`;

/** @param {number} degrees */
export const compass = (degrees) => ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'][Math.round(degrees / 45) % 8];

/** @param {number} metresASecond */
export const speed = (metresASecond) => `${Math.round(metresASecond * 3.6)} km/h`;

/** The user part of an identity. @param {string} id */
export const shortName = (id) => id.replace(/^(sips?|tel):/, '').replace(/@[^@]*$/, '');

/** The domain of an identity, or "". @param {string} id */
export const domainOf = (id) => /@([^@]*)$/.exec(id)?.[1] ?? '';

/** @param {string} text @param {number} most */
export const clip = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
