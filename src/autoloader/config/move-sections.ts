import type { Section } from './merge-config.js';
import type { MovedSection } from './sources.js';

/** Hands the sections under a bundle's own key to the key that it has here. They stay too, unless theirs is taken. */
export function moveSections(sections: Section[], moved: readonly MovedSection[] = []): Section[] {
  return sections.flatMap((section) => {
    const matching = moved.filter(({ from }) => from === section.key);
    const own = matching.filter((each) => each.package === section.file.package);
    const targets = own.length > 0 ? own : matching.filter(({ inAnyFile }) => inAnyFile);
    const copies = targets.map(({ to }) => ({ ...section, key: to }));
    return own.some(({ isTaken }) => isTaken) ? copies : [section, ...copies];
  });
}
