// In a file of its own, so that a page loads apache-arrow only if it asks for a Table, and only this much of it.

export { tableFromIPC } from 'apache-arrow';
