import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoRoot } from '../helpers/project.js';

const FENCE = /^```(\w*)\n([^]*?)^```$/gm;

export const readPage = (file) => readFileSync(join(repoRoot, file), 'utf8');

/** The page with its code blocks blanked, so that offsets stay. */
const proseOf = (text) => text.replace(FENCE, (block) => block.replace(/./g, ' '));

/** The anchors that GitHub gives the headings. */
export function anchorsOf(text) {
  const titles = [...proseOf(text).matchAll(/^#+ (.*)$/gm)].map(([, title]) => title.toLowerCase());
  return titles.map((title) => title.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
}

export function linksOf(text) {
  const prose = proseOf(text).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)|^\[[^\]]+\]: (\S+)/gm)].map(([, inline, defined]) => inline ?? defined);
}

/** The code blocks under the first heading that matches, each with the prose that leads up to it. */
export function blocksUnder(file, heading) {
  const text = readPage(file);
  const headings = [...proseOf(text).matchAll(/^#{1,2} .*$/gm)];
  const at = headings.findIndex(([line]) => heading.test(line));
  if (at === -1) throw new Error(`${file} has no heading like ${heading}.`);
  const section = text.slice(headings[at].index, headings[at + 1]?.index);
  let end = 0;
  return [...section.matchAll(FENCE)].map(({ 0: whole, 1: language, 2: code, index }) => {
    const lead = section.slice(end, index);
    end = index + whole.length;
    return { language, code, lead };
  });
}
