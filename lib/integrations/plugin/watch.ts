import type ts from 'typescript';
import type { FileRecord, Recorder } from './recorder.js';

/** What each file was last compiled with. A watching compiler makes many programs in one process. */
const lastRecords = new Map<string, string>();

function textOf({ recordings, imports }: FileRecord): string {
  return [
    ...recordings.map(({ facts }) => facts),
    ...imports.map((other) => (typeof other === 'string' ? other : other.fileName)),
  ].join();
}

/**
 * A watching compiler writes only the files that changed, but a file's facts also depend on others:
 * an enum gains a member, or a service a relation. So its first write takes those files along.
 */
export function emitOutdatedFiles(program: ts.Program, recorderOf: () => Recorder): void {
  const emit = program.emit.bind(program);
  let isFirst = true;
  program.emit = (target, ...rest) => {
    const [, , onlyDeclarations] = rest;
    if (target !== undefined && !onlyDeclarations && isFirst) {
      isFirst = false;
      const recorder = recorderOf();
      for (const file of recorder.files) {
        const [last, next] = [lastRecords.get(file.fileName), textOf(recorder.recordOf(file))];
        lastRecords.set(file.fileName, next);
        if (last !== undefined && last !== next && file !== target) emit(file, ...rest);
      }
    }
    return emit(target, ...rest);
  };
}
