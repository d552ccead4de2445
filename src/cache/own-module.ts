/**
 * The URL of the file that holds this code. In the build its name has a hash of all of Bundleboot, so it tells one
 * version from another. An app that is bundled to CommonJS has none.
 */
export const OWN_MODULE: string | undefined = import.meta.url;
