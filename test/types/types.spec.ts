import { readFileSync } from 'node:fs';
import ts from 'typescript';

const FILE = 'test/types/profile-types.ts';

it('accepts right paths and results, and refuses wrong ones with a readable error', () => {
  const { config } = ts.readConfigFile('tsconfig.json', (path) => readFileSync(path, 'utf8'));
  const program = ts.createProgram(
    [FILE],
    ts.parseJsonConfigFileContent(config, ts.sys, process.cwd()).options,
  );
  const source = program.getSourceFile(FILE)!;
  const errors = program.getSemanticDiagnostics(source).map(({ start, messageText }) => ({
    line: source.getLineAndCharacterOfPosition(start!).line + 1,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
  const wanted = source.text.split('\n').flatMap((text, index) => {
    const words = /^\/\/ fails: (.*)/.exec(text)?.[1];
    return words ? { line: index + 2, message: expect.stringContaining(words) } : [];
  });
  expect(wanted.length).toBeGreaterThan(10);
  expect(errors).toEqual(wanted);
});
