export const formatCount = (count) => count.toLocaleString('en-US');

export const formatCompact = (value) =>
  value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

export function formatTime(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 1 ? 2 : milliseconds < 100 ? 1 : 0)} ms`;
}

export function formatCell(value) {
  if (value === null) return 'NULL';
  if (value instanceof Date)
    return value
      .toISOString()
      .replace(/T00:00:00\.000Z|(\.000)?Z/, '')
      .replace('T', ' ');
  if (value instanceof Uint8Array) return Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('');
  if (Array.isArray(value)) return `[${value.map(formatCell).join(', ')}]`;
  if (typeof value !== 'object') return String(value);
  return `{${Object.entries(value)
    .map(([name, item]) => `${name}: ${formatCell(item)}`)
    .join(', ')}}`;
}
