import type { Scalar } from './yaml-node.js';

const INTEGER = /^(?:[-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const LEADING_ZERO = /^[-+]?0\d/;

/**
 * The value of unquoted text, by YAML 1.2's core schema. What a JSON number would spoil stays text: a leading zero
 * (`01234`), an integer beyond 2^53 and infinity.
 */
export function plainScalar(text: string): Scalar {
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(?:true|True|TRUE)$/.test(text)) return true;
  if (/^(?:false|False|FALSE)$/.test(text)) return false;
  if (LEADING_ZERO.test(text)) return text;
  // `|| 0` because JSON has no negative zero.
  if (INTEGER.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) || 0 : text;
  return FLOAT.test(text) && Number.isFinite(Number(text)) ? Number(text) || 0 : text;
}
