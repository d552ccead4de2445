import { h } from '../dom.js';

/** The focus starts on Cancel, so that pressing Enter twice destroys nothing. */
export function confirmRemoval(name: string, env: string, remove: () => void): void {
  const answer = (confirmed: boolean) => (): void => {
    dialog.close();
    if (confirmed) remove();
  };
  const risk = `The package leaves the app in every environment, and its uninstall actions run in ${env} now. They may destroy its data.`;
  const dialog = h(
    'dialog',
    { role: 'alertdialog', 'aria-labelledby': 'question', 'aria-describedby': 'risk', onclose: () => dialog.remove() },
    h('h2', { id: 'question' }, `Remove ${name}?`),
    h('p', { id: 'risk' }, risk),
    h(
      'footer',
      {},
      h('button', { autofocus: true, onclick: answer(false) }, 'Cancel'),
      h('button', { class: 'danger', onclick: answer(true) }, 'Remove'),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
}
