/** `Crème brûlée, again!` gives `creme-brulee-again`. A title without letters or digits gives an empty string. */
export function slugify(title) {
  const plain = title.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (plain.match(/[\p{L}\p{N}]+/gu) ?? []).join('-');
}
