import { dirname } from 'node:path';
import ts from 'typescript';
import type { ClassesKey, FactsKey } from '../../core/door/declarations.js';
import type { FileRecord, Recording } from './recorder.js';
import { needsExtensions, specifierOf } from './specifiers.js';

import { stampOf } from './stamp.js';

const { factory } = ts;

/** Through `globalThis`, since a file may well have a class of its own named `Symbol`. */
function global(...names: string[]): ts.Expression {
  return names.reduce<ts.Expression>(
    (holder, name) => factory.createPropertyAccessExpression(holder, name),
    factory.createIdentifier('globalThis'),
  );
}

function symbolFor(key: FactsKey | ClassesKey): ts.Expression {
  return factory.createCallExpression(global('Symbol', 'for'), undefined, [
    factory.createStringLiteral(key),
  ]);
}

function defining(
  type: ts.Expression,
  key: ts.Expression,
  text: string | undefined,
): ts.Expression {
  if (text === undefined) return type;
  return factory.createCallExpression(global('Object', 'defineProperty'), undefined, [
    type,
    key,
    factory.createObjectLiteralExpression([
      factory.createPropertyAssignment('value', factory.createStringLiteral(text, true)),
      factory.createPropertyAssignment('configurable', factory.createTrue()),
    ]),
  ]);
}

/** An expression that does to a class what core's `storeFacts` does, and gives the class. */
export function storing(type: ts.Expression, { id, name, facts }: Recording): ts.Expression {
  const named = defining(type, factory.createStringLiteral('name'), name);
  const stored = defining(named, symbolFor('nestjs-mapto:facts'), facts);
  if (id === undefined) return stored;
  const table = (): ts.Expression =>
    factory.createElementAccessExpression(global(), symbolFor('nestjs-mapto:classes'));
  const classes = factory.createAssignment(
    table(),
    factory.createLogicalOr(table(), factory.createObjectLiteralExpression()),
  );
  return factory.createAssignment(
    factory.createElementAccessExpression(classes, factory.createStringLiteral(id)),
    stored,
  );
}

/** A bundler drops a bare import of a package that claims to have no side effects, so its exports are put to use. */
function loadingPackage(specifier: string, position: number): ts.Statement[] {
  const exported = factory.createIdentifier(`nestjs_mapto_package${position}`);
  const clause = factory.createImportClause(
    false,
    undefined,
    factory.createNamespaceImport(exported),
  );
  return [
    factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(specifier)),
    factory.createExpressionStatement(
      factory.createCallExpression(global('Object', 'isExtensible'), undefined, [exported]),
    ),
  ];
}

export function importsOf({ recordings, imports }: FileRecord): ts.Statement[] {
  const source = recordings[0].node.getSourceFile();
  return imports.flatMap((other, position) => {
    if (typeof other === 'string') return loadingPackage(other, position);
    const specifier = specifierOf(dirname(source.fileName), other, needsExtensions(source));
    return factory.createImportDeclaration(
      undefined,
      undefined,
      factory.createStringLiteral(specifier),
    );
  });
}

/** Adds the facts to a file. Another plugin, or another parse, may have made the nodes anew. */
export function addFacts(
  file: ts.SourceFile,
  record: FileRecord,
  context: ts.TransformationContext,
): ts.SourceFile {
  const { recordings } = record;
  if (recordings.length === 0) return file;
  const visit = (node: ts.Node): ts.VisitResult<ts.Node> => {
    const { pos, end, kind } = ts.getOriginalNode(node);
    const inside = recordings.filter((known) => known.node.pos >= pos && known.node.end <= end);
    if (inside.length === 0 && pos >= 0) return node;
    const own = inside.find(
      (known) => known.node.kind === kind && known.node.pos === pos && known.node.end === end,
    );
    const visited = own && inside.length === 1 ? node : ts.visitEachChild(node, visit, context);
    if (own === undefined) return visited;
    if (ts.isCallExpression(own.node)) return storing(visited as ts.Expression, own);
    const name = factory.createIdentifier((own.node.name as ts.Identifier).text);
    return [visited, factory.createExpressionStatement(storing(name, own))];
  };
  const statements = [...ts.visitEachChild(file, visit, context).statements];
  // After the file's own imports, so that those load in the order that they had.
  statements.splice(statements.findLastIndex(ts.isImportDeclaration) + 1, 0, ...importsOf(record));
  statements.push(
    factory.createExpressionStatement(factory.createStringLiteral(stampOf(record) ?? '')),
  );
  return factory.updateSourceFile(
    file,
    ts.setTextRange(factory.createNodeArray(statements), file.statements),
  );
}
