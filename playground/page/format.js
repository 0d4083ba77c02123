export const formatCount = (count) => count.toLocaleString('en-US');

export const formatCompact = (value) =>
  value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

export function formatTime(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 1 ? 2 : milliseconds < 100 ? 1 : 0)} ms`;
}
