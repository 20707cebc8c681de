import { readFileSync } from 'node:fs';

/**
 * Splits a page into its prose and its blocks. The prose has all of the page's lines, blank where a
 * block is, so that a line number in it is the page's own.
 *
 * A block is `{ language, lines, line, hidden }`, where `line` is the number of its first line. A
 * comment that starts with `<!-- ts` is a hidden block: it runs, and no reader sees it.
 */
export function readPage(path) {
  const prose = [];
  const blocks = [];
  let end;
  for (const [index, text] of readFileSync(path, 'utf8').split(/\r?\n/).entries()) {
    const [, fence, language] = /^\s*(`{3,})(\S*)/.exec(text) ?? [];
    const [, comment, inline] = /^(<!-- ts)(?: (.*) -->)?$/.exec(text) ?? [];
    prose.push(end || fence || comment ? '' : text);
    if (end) {
      if (text.trim() === end) end = undefined;
      else blocks.at(-1).lines.push(text);
    } else if (inline) {
      blocks.push({ language: 'ts', lines: [inline], line: index + 1, hidden: true });
    } else if (fence || comment) {
      blocks.push({ language: language ?? 'ts', lines: [], line: index + 2, hidden: !fence });
      end = fence ?? '-->';
    }
  }
  return { prose, blocks, hasOpenBlock: end !== undefined };
}

/** The path in a block's first line, such as `// src/app.module.ts`, if it is a file of its own. */
export function fileNameOf({ lines }) {
  return /^(?:\/\/|#) ([\w./-]+\.\w+)$/.exec(lines[0])?.[1];
}

/**
 * For each heading: `names`, the words in backticks under it, and `rows`, those that start a table row.
 * @returns {{ names: string[], rows: string[] }[]}
 */
export function sectionsOf(prose) {
  const sections = [];
  const spansIn = (text) => text.match(/`[^`]+`/g) ?? [];
  for (const [index, line] of prose.entries()) {
    if (/^#{1,6}\s/.test(line) || sections.length === 0) sections.push({ names: [], rows: [] });
    const { names, rows } = sections.at(-1);
    const isHeader = /^\| ?-{3}/.test(prose[index + 1] ?? '');
    const firstCell = (!isHeader && /^\|([^|]*)\|/.exec(line)?.[1]) || '';
    names.push(...spansIn(line).flatMap((span) => span.match(/\w+/g) ?? []));
    rows.push(...spansIn(firstCell).flatMap((span) => span.match(/\w+/) ?? []));
  }
  return sections;
}

/** The anchors that GitHub gives the headings. */
export function anchorsOf(prose) {
  const anchors = new Set();
  for (const line of prose) {
    const heading = /^#{1,6}\s+(.*)/.exec(line)?.[1];
    if (heading === undefined) continue;
    const slug = heading
      .trim()
      .toLowerCase()
      .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

export function relativeLinksOf(prose) {
  return prose.flatMap((text, index) =>
    [...text.replace(/`[^`]*`/g, '').matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]^]+\]:\s*(\S+)/g)]
      .map(([, inline, reference]) => ({ href: inline ?? reference, line: index + 1 }))
      .filter(({ href }) => !/^(?:[a-z][a-z+.-]*:|\/\/)/i.test(href)),
  );
}
