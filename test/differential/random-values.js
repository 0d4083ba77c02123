// Endless series of values, as applications hold them. Each is a function of a dataset's salt and a position, so
// columns that draw from one series share values, and joins between them find matches.

import { hash } from './choices.js';

export const SECOND = 10n ** 9n;

export const floorTo = (value, step) => value - (((value % step) + step) % step);
export const nanosecondsAt = (iso) => BigInt(Date.parse(`${iso}Z`)) * 1_000_000n;

/** Of every four values, one shares only its low word with the first, and one only its high word. */
export function randomBits(salt, index) {
  const high = hash(salt, index % 4 === 2 ? index - 2 : index);
  const low = hash(salt + 1, index % 4 === 1 ? index - 1 : index);
  return (BigInt(high) << 32n) | BigInt(low);
}

export const randomInteger = (salt, index) => BigInt.asIntN(64, randomBits(salt, index));

/** Up to 100 bits, so that sums stay within 38 digits. Pairs of them differ only above the 64th bit. */
export const randomWide = (salt, index) =>
  (BigInt(hash(salt + 2, index) | 0) << 68n) + randomBits(salt, index - (index % 2));

/** `[start, seconds]`: days around a change of the clocks in Europe, one in America, 1970, a leap day, and 130 years. */
const ERAS = [
  ['2024-03-29T00:00:00', 4 * 86_400],
  ['2024-10-26T00:00:00', 10 * 86_400],
  ['1969-12-30T00:00:00', 4 * 86_400],
  ['2023-12-25T00:00:00', 70 * 86_400],
  ['1955-01-01T00:00:00', 130 * 365 * 86_400],
].map(([start, seconds]) => [nanosecondsAt(start), seconds]);

/** A third are whole seconds, which every unit holds. Others lie within a microsecond of their neighbour. */
export function randomTime(salt, index) {
  const [start, seconds] = ERAS[salt % ERAS.length];
  const first = index % 3 === 2 ? index - 1 : index;
  const fraction = index % 3 === 0 ? 0 : (hash(salt + 1, first) % 1e6) * 1000 + (hash(salt + 2, index) % 1000);
  return start + BigInt(hash(salt, first) % seconds) * SECOND + BigInt(fraction);
}

/** Among them are letters whose other case has more or fewer bytes, and a mark that combines. */
const WORDS = [
  'news the Weather SHOP cart a of 2024 100% snake_case "quoted" it\'s a,b back\\slash'.split(' '),
  'Straße über Ärger café ÉCOLE naïve e\u0301 İstanbul ılık \u212aelvin Ⱥb Øl'.split(' '),
  'Новости погода КУПИТЬ ёлка Київ и'.split(' '),
  'Ελλάδα ΟΔΟΣ καιρός Σοφία νέα'.split(' '),
  '東京 天気予報 ニュース 购物车 한국어 \uff5e'.split(' '),
  'أخبار الطقس חדשות समाचार ข่าว'.split(' '),
  '😀 👩\u200d🔬 𝒳 𐐀𐐨 ok \t \n'.split(' '),
];
const HOSTS = ['https://www.example.org', 'https://www.example.com', 'http://shop.example.org', 'https://пример.test'];

const pickBy = (options, bits) => options[bits % options.length];
const hex = (bits) => bits.toString(16).padStart(8, '0');

export function randomUuid(salt, index) {
  // Neighbours agree in their first sixteen digits.
  const digits = [0, 1, 2, 3].map((word) => hex(hash(salt + word, word < 2 ? index >> 1 : index))).join('');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function randomUrl(salt, index) {
  const bits = hash(salt, index);
  const segment = (_, place) => pickBy(WORDS[bits % 11 === 0 ? 2 : 0].slice(0, 6), hash(bits, place));
  const folders = Array.from({ length: (bits >>> 8) % 5 }, segment).join('/');
  const query = bits % 97 === 0 ? `&trace=${hex(bits).repeat(40)}` : '';
  return `${pickBy(HOSTS, bits >>> 16)}/${folders}?id=${index}${query}`;
}

export function randomTitle(salt, index) {
  const bits = hash(salt, index);
  // Some datasets are ASCII until late, so that a quick way for ASCII has to be given up.
  const isAscii = salt % 3 === 0 && index % 5000 !== 4999;
  const script = (place) => (isAscii ? WORDS[0] : pickBy(WORDS, hash(bits, place % 3 === 2 ? 98 : 99)));
  const words = Array.from({ length: 1 + (bits % 7) }, (_, place) => pickBy(script(place), hash(bits, place)));
  const padding = bits % 5 === 0 ? '  ' : '';
  return `${padding}${words.join(' ')}${index < 12 ? '' : ` ${index.toString(36)}`}${padding}`;
}

/** From no bytes to seventeen, around the lengths at which a string stops fitting in a word or a view. */
export function randomCode(salt, index) {
  const bits = hash(salt, index);
  return index === 3 ? '' : `${'abababababababab'.slice(0, bits % 15)}${index.toString(36)}`;
}
