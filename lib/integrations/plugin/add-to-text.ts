import ts from 'typescript';
import type { FileRecord } from './recorder.js';
import { importsOf, storing } from './transformer.js';

const HOLE = 'nestjs_mapto_subject';

/** The source of a file that has recordings, with its facts. No line is added. */
export function addFactsToText(record: FileRecord): string {
  const file = record.recordings[0].node.getSourceFile();
  const printer = ts.createPrinter();
  const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, file);

  const afterImports = file.statements.findLast(ts.isImportDeclaration)?.end;
  const insertions: [position: number, text: string][] = [
    [afterImports ?? file.statements[0].getStart(), `;${importsOf(record).map(print).join('')}`],
  ];
  for (const recording of record.recordings) {
    const { node } = recording;
    const [before, ...rest] = print(storing(ts.factory.createIdentifier(HOLE), recording)).split(
      HOLE,
    );
    const after = rest.join(HOLE);
    if (ts.isCallExpression(node))
      insertions.push([node.getStart(), `(${before}`], [node.end, `${after})`]);
    else insertions.push([node.end, `;${before}${(node.name as ts.Identifier).text}${after};`]);
  }
  return insertions
    .sort(([first], [second]) => first - second)
    .reduceRight((text, [at, added]) => text.slice(0, at) + added + text.slice(at), file.text);
}
