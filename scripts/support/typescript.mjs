import { relative } from 'node:path';
import ts from 'typescript';
import { root } from './project.mjs';

/** A strict Nest app's settings. */
export const APP_OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  // As in a project from `nest new`: a DTO's fields have no initial values.
  strictPropertyInitialization: false,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  isolatedModules: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [`${root}/node_modules/@types`],
};

/** A host that parses each file once, however many programs use it. */
export function cachingHost(options) {
  const host = ts.createCompilerHost(options);
  const parsed = new Map();
  return {
    ...host,
    getSourceFile(path, ...rest) {
      if (!parsed.has(path)) parsed.set(path, host.getSourceFile(path, ...rest));
      return parsed.get(path);
    },
  };
}

/** `path:line` of a position in a source file. */
export function locate(file, position) {
  const { line } = file.getLineAndCharacterOfPosition(position);
  return `${relative(root, file.fileName)}:${line + 1}`;
}

export function describeDiagnostic({ file, start, code, messageText }) {
  const message = `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  return file ? `${locate(file, start)}: ${message}` : message;
}
