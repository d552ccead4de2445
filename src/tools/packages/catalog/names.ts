import semver from 'semver';

const NAME = /^(?:@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/i;
/** Package managers take whatever ends like this for a file, even the valid version `1.0.0-a.tgz`. */
export const TARBALL = /\.(?:tgz|tar|tar.gz)$/i;

/** Whether text can be nothing but a package in a registry: no flag, path, URL or alias. */
export function isRegistryName(text: string): boolean {
  return text.length <= 214 && NAME.test(text) && !TARBALL.test(text);
}

/** Whether text can be nothing but a range of versions. */
export function isRange(text: string): boolean {
  return /^[\dvxX*^~<>=][\da-zA-Z.*+^~<>=| -]{0,255}$/.test(text) && !TARBALL.test(text) && !!semver.validRange(text);
}
