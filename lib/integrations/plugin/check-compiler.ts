// The other files read the compiler's enums as they load, so this one is imported before them.
import ts from 'typescript';

const major = Number.parseInt(ts.version, 10);

if (major < 5 || typeof ts.createProgram !== 'function') {
  throw new Error(
    `nestjs-mapto: the plugin cannot run on TypeScript ${ts.version}, as it needs the compiler API of version 5 or 6: install typescript@6, or remove the plugin.`,
  );
}
