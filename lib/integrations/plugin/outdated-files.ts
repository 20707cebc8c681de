// A compiler builds again only the files that changed and some that import them. But a file's facts
// depend on others too: an enum gains a member, or a type loses a key that must no longer be sent.
import { rmSync, utimesSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { absolute } from './project.js';
import type { Sources } from './sources.js';
import { stampIn, stampOf } from './stamp.js';

const POLL_MS = 300;

function outputOf(program: ts.Program, { fileName }: ts.SourceFile): string {
  const { outDir } = program.getCompilerOptions();
  const name = absolute(fileName).replace(/\.([cm]?)tsx?$/, '.$1js');
  if (outDir === undefined) return name;
  const common = (
    program as ts.Program & { getCommonSourceDirectory(): string }
  ).getCommonSourceDirectory();
  return posix.join(absolute(outDir), posix.relative(absolute(common), name));
}

/** The files whose output, from an earlier build, holds other facts than they have now. */
function outdatedFiles(program: ts.Program, { recorder }: Sources): ts.SourceFile[] {
  return recorder.files.filter((file) => {
    const written = ts.sys.readFile(outputOf(program, file));
    return written !== undefined && stampIn(written) !== stampOf(recorder.recordOf(file));
  });
}

/** Makes the first file that an incremental or a watching compiler writes take the outdated ones along. */
export function emitOutdatedFiles(program: ts.Program, sources: Sources): void {
  const emit = program.emit.bind(program);
  let hasEmitted = false;
  program.emit = (target, ...rest) => {
    const [, token, onlyDeclarations, transformers] = rest;
    const isFirst = !onlyDeclarations && !hasEmitted;
    hasEmitted ||= isFirst;
    // The caller's own writer may take whatever it is given for the output of `target`.
    for (const file of isFirst && target !== undefined ? outdatedFiles(program, sources) : [])
      if (file !== target) emit(file, undefined, token, false, transformers);
    return emit(target, ...rest);
  };

  const buildInfo = ts.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
  if (buildInfo === undefined || !ts.sys.fileExists(buildInfo)) return;
  // When only the plugin's settings changed, the compiler writes nothing, and so never hands over
  // the other transformers that a file needs.
  queueMicrotask(() => {
    if (hasEmitted || outdatedFiles(program, sources).length === 0) return;
    rmSync(buildInfo, { force: true });
    process.exitCode = 1;
    console.error(
      'nestjs-mapto: the compiler kept files that were built with other settings of the plugin, or without it. Its cache is now cleared: build again.',
    );
  });
}

/** Whether it is that of an editor's service, as in ts-loader, which writes no file by itself. */
export function servesABundler(program: ts.Program): boolean {
  return program.getSourceFiles().some((file) => 'scriptSnapshot' in file);
}

/**
 * A transformer cannot tell a watching bundler what a file depends on, so it gives an outdated file
 * a new modification time. The timer keeps no process alive.
 */
export function touchOutdatedFiles(sources: Sources): void {
  setInterval(() => {
    const now = new Date();
    for (const fileName of sources.takeOutdated()) utimesSync(fileName, now, now);
  }, POLL_MS).unref();
}
