import { readFileSync } from 'node:fs';

/**
 * Splits a page into its prose and the code of its `ts` blocks. Each has all of the page's lines,
 * blank where the other's are, so that a line number in either is the page's own.
 */
export function readPage(path) {
  const prose = [];
  const code = [];
  let block;
  for (const line of readFileSync(path, 'utf8').split(/\r?\n/)) {
    const [, fence, language] = /^\s*(`{3,}|~{3,})\s*(\S*)/.exec(line) ?? [];
    const closes = block && fence?.startsWith(block.fence) && language === '';
    code.push(block?.language === 'ts' && !closes ? line : '');
    prose.push(block || fence ? '' : line);
    if (closes) block = undefined;
    else if (fence) block ??= { fence, language };
  }
  return { prose, code, hasOpenBlock: block !== undefined };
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
