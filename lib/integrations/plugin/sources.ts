import ts from 'typescript';
import { Project } from './project.js';
import { type FileRecord, Recorder } from './recorder.js';
import { stampOf } from './stamp.js';
import { mayHaveSubjects } from './subjects.js';

type Source = Pick<ts.SourceFile, 'fileName' | 'text'>;

const NOTHING: FileRecord = { recordings: [], imports: [] };

/** A bundler that compiles every file again spends at most a tenth of its time on looking for changes. */
const REST_FOR_EACH_LOOK = 10;

/**
 * Finds the facts for a file that is being compiled, also when the compiler has no program for it.
 * A bundler or Jest that watches keeps one program, while the files change under it.
 */
export class Sources {
  #recorder: Recorder | undefined;
  /** The stamp that each file was last compiled with. */
  readonly #served = new Map<string, string | undefined>();
  readonly #modifiedTimes = new Map<string, number | undefined>();
  #nextLook = 0;
  #mayBeOutdated = false;

  constructor(
    private readonly suffixes: readonly string[],
    private readonly rootNames: readonly string[],
    private readonly options: ts.CompilerOptions,
    private program?: ts.Program,
  ) {}

  get recorder(): Recorder {
    this.program ??= ts.createProgram(this.rootNames, this.options);
    return (this.#recorder ??= new Recorder(new Project(this.program, this.suffixes)));
  }

  recordOf(source: Source): FileRecord {
    const { fileName, text } = source;
    if (!mayHaveSubjects(text)) return NOTHING;
    const isStale =
      this.program?.getSourceFile(fileName)?.text !== text ||
      (this.#served.has(fileName) && this.#haveFilesChanged());
    if (isStale) this.#reread(source);
    const record = this.#recordAt(fileName);
    this.#served.set(fileName, stampOf(record));
    return record;
  }

  /** The compiled files whose facts have changed since the last call, because another file did. */
  takeOutdated(): string[] {
    if (this.#served.size > 0 && this.#haveFilesChanged()) this.#reread();
    if (!this.#mayBeOutdated) return [];
    this.#mayBeOutdated = false;
    return [...this.#served].flatMap(([fileName, stamp]) =>
      ts.sys.fileExists(fileName) && stampOf(this.#recordAt(fileName)) !== stamp ? fileName : [],
    );
  }

  #recordAt(fileName: string): FileRecord {
    const file = this.program?.getSourceFile(fileName);
    return file === undefined ? NOTHING : this.recorder.recordOf(file);
  }

  #haveFilesChanged(): boolean {
    const start = performance.now();
    if (start < this.#nextLook) return false;
    const changed = (this.program?.getSourceFiles() ?? []).filter(({ fileName, text }) => {
      if (fileName.includes('/node_modules/')) return false;
      const time = ts.sys.getModifiedTime?.(fileName)?.getTime();
      if (time !== undefined && time === this.#modifiedTimes.get(fileName)) return false;
      this.#modifiedTimes.set(fileName, time);
      return ts.sys.readFile(fileName) !== text;
    });
    const end = performance.now();
    this.#nextLook = end + Math.min((end - start) * REST_FOR_EACH_LOOK, 100);
    return changed.length > 0;
  }

  /** `given` is a file as its compiler has it, which may not be as it is stored. */
  #reread(given?: Source): void {
    const old = this.program;
    const host = ts.createCompilerHost(this.options, true);
    const parse = host.getSourceFile.bind(host);
    host.getSourceFile = (name, version, ...rest) => {
      const known = old?.getSourceFile(name);
      const text = name === given?.fileName ? given.text : undefined;
      if (known !== undefined && known.text === (text ?? host.readFile(name))) return known;
      return text === undefined
        ? parse(name, version, ...rest)
        : ts.createSourceFile(name, text, version, true);
    };
    const rootNames = new Set(old?.getRootFileNames() ?? this.rootNames);
    if (given !== undefined) rootNames.add(given.fileName);
    this.program = ts.createProgram([...rootNames], this.options, host);
    this.#recorder = undefined;
    this.#mayBeOutdated = true;
  }
}
