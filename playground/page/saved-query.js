// The query lives in the address, which makes it a link, and in local storage, for a visit without one.

const KEY = 'sinter.query';
const PREFIX = '#sql=';
/** Browsers limit how often the address may change. */
const DELAY_MILLISECONDS = 200;

let timer;

/** @param {string} text */
export const linkTo = (text) => new URL(PREFIX + encodeURIComponent(text.toWellFormed()), location.href).href;

/** @returns {string | undefined} */
export function linkedQuery() {
  try {
    return location.hash.startsWith(PREFIX) ? decodeURIComponent(location.hash.slice(PREFIX.length)) : undefined;
  } catch {
    // The link was cut short.
    return undefined;
  }
}

/** @param {(storage: Storage) => string | null | void} action */
function withStorage(action) {
  try {
    return action(localStorage) ?? undefined;
  } catch {
    // It is turned off, or full. The address still holds the query.
    return undefined;
  }
}

/** What was typed just before a reload has reached storage, but perhaps not the address. @returns {string | undefined} */
export function savedQuery() {
  const pending = withStorage(() => sessionStorage.getItem(KEY));
  return pending ?? linkedQuery() ?? withStorage((storage) => storage.getItem(KEY));
}

/** @param {string} text @param {{ atOnce?: boolean }} [options] */
export function saveQuery(text, { atOnce } = {}) {
  clearTimeout(timer);
  withStorage((storage) => storage.setItem(KEY, text));
  withStorage(() => sessionStorage.setItem(KEY, text));
  const updateAddress = () => {
    history.replaceState(null, '', linkTo(text));
    withStorage(() => sessionStorage.removeItem(KEY));
  };
  if (atOnce) updateAddress();
  else timer = setTimeout(updateAddress, DELAY_MILLISECONDS);
}
