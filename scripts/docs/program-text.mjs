// Turns a page's blocks into source files. CONTRIBUTING.md says how to write such a page.
import ts from 'typescript';
import { fileNameOf } from './markdown.mjs';

const IMPORT = /^import\s[^;]*;/gm;
const AUGMENTATION = /^declare module '[^]*?^\}/gm;
const RESULTS = new Set(['json', 'text']);

const blank = (text) => text.replace(/[^\n]/g, '');
const textOf = ({ lines }) => lines.join('\n');

function isRequest({ language, lines }) {
  return language === 'http' || (language === 'sh' && lines[0].startsWith('curl '));
}

/** Makes the block's last expression the value that the next result is compared with. */
function keepingLastValue(code) {
  const last = ts.createSourceFile('', code, ts.ScriptTarget.Latest, true).statements.at(-1);
  if (last === undefined || !ts.isExpressionStatement(last)) return undefined;
  const [start, end] = [last.expression.getStart(), last.expression.end];
  return `${code.slice(0, start)}$keep(${code.slice(start, end)})${code.slice(end)}`;
}

/** The page's own program. Each line of code stays on its line, so errors point into the page. */
class MainProgram {
  #lines;
  #hoisted = [];

  constructor(prose) {
    // A heading opens a scope, so that a section may use a name again.
    this.#lines = prose.map((text) => (/^#{2,}\s/.test(text) ? '{' : ''));
    this.#lines.push('await $finish();', '}'.repeat(this.#lines.filter(Boolean).length));
  }

  add({ line }, code) {
    const hoist = (text) => (this.#hoisted.push(text.replace(/\/\/.*|\n/g, ' ')), blank(text));
    const lines = code
      .replace(IMPORT, hoist)
      .replace(AUGMENTATION, hoist)
      .replace(/^export /gm, '')
      .split('\n');
    this.#lines.splice(line - 1, lines.length, ...lines);
  }

  toString() {
    return [...new Set(this.#hoisted)].join(' ') + this.#lines.join('\n');
  }
}

/**
 * Gives `main`, the page's program, and `files`, the text of each block that names a file. `errors`
 * has the blocks that nothing would check.
 */
export function programOf({ prose, blocks }) {
  const main = new MainProgram(prose);
  const files = new Map();
  const errors = [];
  const isResult = (block) => RESULTS.has(block?.language) && !fileNameOf(block);
  let hasValue = false;

  for (const [index, block] of blocks.entries()) {
    const [text, name] = [textOf(block), fileNameOf(block)];
    if (isResult(block)) {
      if (!hasValue) errors.push(`${block.line}: no expression or request gives this result`);
      main.add(block, `$expect('${block.language}', ${JSON.stringify(text)});`);
      hasValue = false;
    } else if (name !== undefined) {
      files.set(name, block.language === 'ts' ? '\n'.repeat(block.line - 1) + text : text);
    } else if (isRequest(block)) {
      main.add(block, `await $request(${JSON.stringify(text)});`);
      hasValue = isResult(blocks[index + 1]);
      if (!hasValue) errors.push(`${block.line}: the request has no result after it`);
    } else if (block.language === 'ts') {
      const keeping = isResult(blocks[index + 1]) ? keepingLastValue(text) : undefined;
      main.add(block, keeping ?? text);
      hasValue = keeping !== undefined;
    } else if (['typescript', 'js', 'javascript', ''].includes(block.language)) {
      errors.push(`${block.line}: mark the block \`ts\`, so that it is compiled and run`);
    }
  }
  const hasCode = blocks.some(({ language }) => language === 'ts');
  return { main: hasCode ? main.toString() : undefined, files, errors };
}
