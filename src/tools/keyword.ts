/** The npm keyword by which bundles are found. */
export const KEYWORD = 'bundleboot-bundle';
