// Examples leave out the imports that every reader knows. They are added here.
import ts from 'typescript';

/** Where two export one name, a value wins over a type, and then the earlier one. */
export const WELL_KNOWN = [
  'nestjs-mapto',
  '@nestjs/common',
  '@nestjs/core',
  '@nestjs/testing',
  '@nestjs/mapped-types',
  '@nestjs/swagger',
  'class-transformer',
  'class-validator',
  'typeorm',
];

/** For each name that the file's module exports, whether it is only a type. */
export function exportsOf(checker, file) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(file));
  return symbols.map((symbol) => {
    const own = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isTypeOnly = symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    return { name: symbol.name, isType: isTypeOnly || !(own.flags & ts.SymbolFlags.Value) };
  });
}

function namesIn(code) {
  const [used, declared] = [new Set(), new Set()];
  const visit = (node) => {
    if (ts.isIdentifier(node)) {
      const { parent } = node;
      const isImport = ts.isImportSpecifier(parent) || ts.isImportClause(parent);
      const statement = ts.isVariableDeclaration(parent) ? parent.parent.parent : parent;
      if (parent.name !== node || ts.isShorthandPropertyAssignment(parent)) used.add(node.text);
      else if (isImport || ts.isSourceFile(statement.parent)) declared.add(node.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('', code, ts.ScriptTarget.Latest, true));
  return [...used].filter((name) => !declared.has(name));
}

/** `known` gives `{ from, isType }` for a name. The imports go on the first line, and add none. */
export function withImports(code, known) {
  const imports = namesIn(code).flatMap((name) => {
    const { from, isType } = known(name) ?? {};
    return from ? `import ${isType ? 'type ' : ''}{ ${name} } from '${from}';` : [];
  });
  return `import 'reflect-metadata';${imports.join('')}${code}\n`;
}
