import ts from 'typescript';
import { type FileRecord, Recorder } from './recorder.js';
import { mayHaveSubjects } from './subjects.js';

const NOTHING: FileRecord = { recordings: [], imports: [] };

/** Finds the facts for a file that is being compiled, also when the compiler has no program for it. */
export class Sources {
  #recorder: Recorder | undefined;

  constructor(
    private readonly suffixes: readonly string[],
    private readonly rootNames: readonly string[],
    private readonly options: ts.CompilerOptions,
    private program?: ts.Program,
  ) {}

  get recorder(): Recorder {
    this.program ??= ts.createProgram(this.rootNames, this.options);
    return (this.#recorder ??= new Recorder(this.program, this.suffixes));
  }

  recordOf({ fileName, text }: Pick<ts.SourceFile, 'fileName' | 'text'>): FileRecord {
    if (!mayHaveSubjects(text)) return NOTHING;
    // A bundler or Jest that watches keeps one program, while the files change under it.
    if (this.program?.getSourceFile(fileName)?.text !== text) this.#reread(fileName, text);
    const file = this.program?.getSourceFile(fileName);
    return file === undefined ? NOTHING : this.recorder.recordOf(file);
  }

  #reread(fileName: string, text: string): void {
    const old = this.program;
    const host = ts.createCompilerHost(this.options, true);
    const parse = host.getSourceFile.bind(host);
    host.getSourceFile = (name, version, ...rest) => {
      const known = old?.getSourceFile(name);
      const current = name === fileName ? text : host.readFile(name);
      if (known !== undefined && known.text === current) return known;
      return name === fileName
        ? ts.createSourceFile(name, text, version, true)
        : parse(name, version, ...rest);
    };
    const rootNames = new Set([...(old?.getRootFileNames() ?? this.rootNames), fileName]);
    this.program = ts.createProgram([...rootNames], this.options, host);
    this.#recorder = undefined;
  }
}
