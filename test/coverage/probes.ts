import { readFileSync } from 'node:fs';
import ts from 'typescript';

const { SyntaxKind } = ts;
const SHORT_CIRCUITS = new Set([
  SyntaxKind.AmpersandAmpersandToken,
  SyntaxKind.BarBarToken,
  SyntaxKind.QuestionQuestionToken,
  SyntaxKind.AmpersandAmpersandEqualsToken,
  SyntaxKind.BarBarEqualsToken,
  SyntaxKind.QuestionQuestionEqualsToken,
]);

/** Statements that do something, and the bodies of short arrow functions. Imports, types and declarations do not count. */
function isCode(node) {
  if (ts.isArrowFunction(node.parent) && node.parent.body === node) return !ts.isBlock(node);
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.some((each) => each.initializer);
  return node.kind >= SyntaxKind.FirstStatement && node.kind <= SyntaxKind.LastStatement;
}

/** The code that runs only under a condition. An `else` that is not written has no range in V8's data. */
function armsOf(node) {
  if (ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isBinaryExpression(node) && SHORT_CIRCUITS.has(node.operatorToken.kind)) return [node.right];
  if (ts.isCaseOrDefaultClause(node)) return [node.statements[0]];
  return ts.isCatchClause(node) ? [node.block] : [];
}

/** The places of a source file whose running is measured: `{ kind, start, end, line, ran }`. */
export function readProbes(file) {
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const probes = [];
  const add = (kind, node) => {
    const start = node.getStart();
    const line = source.getLineAndCharacterOfPosition(start).line + 1;
    probes.push({ kind, start, end: node.end, line, ran: false });
  };
  const visit = (node) => {
    if (isCode(node)) add('statement', node);
    for (const arm of armsOf(node)) if (arm) add('branch', (ts.isBlock(arm) && arm.statements[0]) || arm);
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(source, visit);
  return { probes, lineStarts: source.getLineStarts() };
}
