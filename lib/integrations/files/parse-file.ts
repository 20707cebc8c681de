import * as yaml from 'yaml';
import type { ErrorCode, ParsedNode, Scalar, YAMLMap } from 'yaml';
import type { Entry, Value } from './file-values.js';
import type { SourceFile } from './source-file.js';

const { isAlias, isMap, isScalar, parseDocument } = yaml;

// Build tools often leave version 1 at the top of node_modules.
if (typeof isAlias !== 'function')
  throw new Error('nestjs-mapto/files needs version 2 of the package yaml: install yaml@2.');

const DEEPEST_NESTING = 64;
const MOST_ALIASED_VALUES = 100_000;
const TOO_DEEP = `Values nest more than ${DEEPEST_NESTING} deep. Flatten them.`;
const EMPTY = 'The file is empty. Start it with `mappings:` and a list of `from` and `to`.';

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const YAML_FIX = 'Check the indentation, and put quotes around a string that holds : # , [ or {.';
const JSON_FIX = 'Check the commas, brackets and double quotes.';
const YAML_MESSAGES: Partial<Record<ErrorCode, string>> = {
  MULTIPLE_DOCS: 'A second document starts here. Move its mappings into the first one.',
  TAB_AS_INDENT: 'YAML does not allow a tab as indentation. Use spaces.',
  TAG_RESOLVE_FAILED: 'A mapping file holds plain data. Remove the tag, or put quotes around it.',
};

/** Editors allow comments in JSON settings. Blanking them out keeps every position. */
function withoutComments(json: string): string {
  return json.replaceAll(STRING_OR_COMMENT, (found) =>
    found.startsWith('"') ? found : found.replaceAll(/[^\n]/g, ' '),
  );
}

/** Turns the parser's tree into values that know their place, with aliases and merges resolved. */
class TreeReader {
  readonly #anchors = new Map<string, { value: Value; size: number }>();
  #size = 0;
  #aliased = 0;

  constructor(private readonly file: SourceFile) {}

  read(node: ParsedNode, depth: number): Value {
    const [at] = node.range;
    if (depth > DEEPEST_NESTING) this.file.stop(at, TOO_DEEP);
    if (isAlias(node)) return this.#alias(node.source, at);
    const before = this.#size++;
    // An anchor counts only once it is complete, so nothing can contain itself.
    if (node.anchor) this.#anchors.delete(node.anchor);
    const value: Value = isScalar(node)
      ? { kind: 'scalar', at, scalar: this.#scalar(node, at) }
      : isMap(node)
        ? { kind: 'map', at, entries: this.#entries(node, depth + 1) }
        : { kind: 'list', at, items: node.items.map((item) => this.read(item, depth + 1)) };
    if (node.anchor) this.#anchors.set(node.anchor, { value, size: this.#size - before });
    return value;
  }

  /** An integer stays a bigint only where a number would round it. */
  #scalar({ value, type }: Scalar, at: number): unknown {
    // YAML keeps a pasted no-break space at the end of a path, which would then match nothing.
    if (typeof value === 'string' && type === 'PLAIN') return value.trim() || value;
    if (typeof value === 'number' && !Number.isFinite(value))
      this.file.report(at, 'Expected a finite number. If this is a string, put quotes around it.');
    return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }

  #alias(name: string, at: number): Value {
    const anchor =
      this.#anchors.get(name) ??
      this.file.stop(at, `No complete anchor &${name} stands before this alias. Define it above.`);
    this.#size += anchor.size;
    this.#aliased += anchor.size;
    if (this.#aliased > MOST_ALIASED_VALUES) {
      const message = `Aliases expand to more than ${MOST_ALIASED_VALUES} values. Use fewer aliases inside anchors.`;
      this.file.stop(at, message);
    }
    return anchor.value;
  }

  #entries(node: YAMLMap.Parsed, depth: number): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const merged: Value[] = [];
    for (const pair of node.items) {
      const [at] = pair.key.range;
      const value: Value = pair.value
        ? this.read(pair.value, depth)
        : { kind: 'scalar', at, scalar: null };
      // The key as it was typed: `007` and `true` are names here.
      const key = isScalar(pair.key) ? pair.key.source : undefined;
      const first = key === undefined ? undefined : entries.get(key);
      if (key === undefined) this.file.report(at, 'A key must be text. Put quotes around it.');
      else if (key === '<<') merged.push(...(value.kind === 'list' ? value.items : [value]));
      else if (first === undefined) entries.set(key, { at, value });
      else {
        const message = `The key '${key}' is already at ${this.file.locate(first.at)}. Keep one.`;
        this.file.report(at, message, 'duplicate');
      }
    }
    for (const other of merged) {
      if (other.kind !== 'map') this.file.report(other.at, '`<<` merges only keys and values.');
      else for (const [key, entry] of other.entries) if (!entries.has(key)) entries.set(key, entry);
    }
    return entries;
  }
}

function parse(file: SourceFile): ParsedNode | null {
  const isJson = /\.jsonc?$/i.test(file.name);
  const { contents, errors, warnings } = parseDocument(
    isJson ? withoutComments(file.text) : file.text,
    {
      schema: isJson ? 'json' : 'core',
      resolveKnownTags: false,
      merge: false,
      intAsBigInt: true,
      prettyErrors: false,
      // The parser's own check takes quadratic time, and does not say where the first key is.
      uniqueKeys: false,
    },
  );
  const linesWithErrors = new Set<number>();
  for (const { code, pos, message } of [...errors, ...warnings]) {
    if (message.includes('call stack')) file.stop(pos[0], TOO_DEEP);
    // Further errors on a line only follow from its first.
    if (linesWithErrors.size === linesWithErrors.add(file.lineOf(pos[0])).size) continue;
    const general = `${message}. ${isJson ? JSON_FIX : YAML_FIX}`;
    file.report(pos[0], (isJson ? undefined : YAML_MESSAGES[code]) ?? general);
  }
  file.throwFaults();
  return contents;
}

export function parseFile(file: SourceFile): Value {
  let root: ParsedNode | null;
  try {
    root = parse(file);
  } catch (error) {
    if ((error as Error).name === 'RangeError') file.stop(0, TOO_DEEP);
    throw error;
  }
  if (root === null || (isScalar(root) && root.value === null)) file.stop(0, EMPTY);
  return new TreeReader(file).read(root, 0);
}
