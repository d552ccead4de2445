/** What a package may call its manifest. The first wins. */
export const MANIFEST_NAMES = ['autoload.json', 'autoloader.json'];
