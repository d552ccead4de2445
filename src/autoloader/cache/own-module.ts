/**
 * The URL of the file that holds this code. In the build its name has a hash, and the planning code lies beside it,
 * so the two tell one version from another. An app that is bundled to CommonJS has none.
 */
export const OWN_MODULE: string | undefined = import.meta.url;
