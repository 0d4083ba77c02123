import { byId, html } from './elements.js';

const list = byId('notices');

export function clearNotices() {
  list.replaceChildren();
}

/**
 * @param {'error' | 'warning' | 'note'} kind @param {string} text
 * @param {{ label: string, act: () => void }} [remedy]
 */
export function notify(kind, text, remedy) {
  const notice = html('div', { class: `notice ${kind}` }, [html('pre', {}, [text])]);
  if (remedy) {
    const button = html('button', { type: 'button', class: 'action' }, [remedy.label]);
    button.addEventListener('click', remedy.act);
    notice.append(button);
  }
  list.append(notice);
  return notice;
}
