// All content goes in as text nodes and attributes, never as markup: names and cells come from users' files.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) node.append(child);
  return node;
}

export const html = (tag, attributes, children = []) => fill(document.createElement(tag), attributes, children);

export function svg(tag, attributes, children = []) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export const byId = (id) => document.getElementById(id);

/** Marks one child of a list as the current one, or none. */
export function markCurrent(list, current) {
  for (const item of list.children) item.setAttribute('aria-current', item === current);
}
