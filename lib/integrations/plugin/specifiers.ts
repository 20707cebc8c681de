import { posix } from 'node:path';
import ts from 'typescript';
import { absolute } from './project.js';

/** Whether imports in this file need `.js`. Its own show best what the tools that load it accept. */
export function needsExtensions(file: ts.SourceFile): boolean {
  const relative = file.statements
    .filter(ts.isImportDeclaration)
    .map(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text)
    .filter((text) => text.startsWith('.') && !text.endsWith('.json'));
  return relative.length > 0
    ? relative.some((text) => /\.[cm]?[jt]s$/.test(text))
    : file.impliedNodeFormat === ts.ModuleKind.ESNext;
}

/** How a file in `folder` imports another. */
export function specifierOf(folder: string, file: ts.SourceFile, withExtension: boolean): string {
  const path = posix
    .relative(absolute(folder), absolute(file.fileName))
    .replace(/\.tsx?$/, withExtension ? '.js' : '')
    .replace(/\.([cm])ts$/, '.$1js');
  return path.startsWith('../') ? path : `./${path}`;
}
