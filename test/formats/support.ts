import { readFileSync } from 'node:fs';
import { makeProject } from '../helpers/project.js';

/** Fixtures are what a release wrote. They are never changed or written again: a new format gets a new folder. */
export const readFixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/**
 * An app as `{ path: text }`, which git and editors leave alone. It was booted with a blog, a theme and a forum. Then the
 * theme's config was edited, the theme upgraded and the forum uninstalled, and a boot ran only the pre-boot actions.
 */
export const openApp = () => makeProject(JSON.parse(readFixture('v1/project.json')));

/** The actions that have run since the fixture was written. */
export const journalOf = (app) => (app.has('journal') ? app.read('journal').trim().split('\n') : []);
