import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMapper } from 'nestjs-mapto';
import { vitePlugin } from 'nestjs-mapto/plugin';
import { COMPILER_OPTIONS, scratchFolder, ts } from './compile.js';

// Vitest itself runs the plugin in the checks of the packed library.
describe('the plugin for Vite', () => {
  const root = scratchFolder();
  const plugin = vitePlugin();
  const read = (name: string) => readFileSync(join(root, name), 'utf8');
  const transformed = (name: string) =>
    plugin.transform.handler(read(name), join(root, name))?.code ?? read(name);

  beforeAll(() => {
    cpSync('test/plugin/shop', root, { recursive: true });
    const compilerOptions = { strict: true, module: 'preserve', lib: ['es2023'], types: [] };
    writeFileSync(join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    plugin.configResolved({ root });
  });

  it('records types for a compiler that sees one file at a time, and moves no line', async () => {
    for (const name of ts.sys.readDirectory(root, ['.ts']).map((path) => path.slice(root.length))) {
      const text = transformed(name);
      expect(text.split('\n')).toHaveLength(read(name).split('\n').length);
      const { outputText } = ts.transpileModule(text, { compilerOptions: COMPILER_OPTIONS });
      writeFileSync(join(root, name.replace(/ts$/, 'js')), outputText);
    }
    const { OrderDto } = await import(`${root}/order.dto.js`);
    const { targets } = await import(`${root}/elsewhere.js`);
    const order = { id: '7', status: 'SHIPPED', customer: { name: 'Ada', passwordHash: 'hash' } };

    expect(createMapper().toPlain(order, OrderDto)).toEqual({
      id: 7,
      status: 'shipped',
      customer: { name: 'Ada' },
    });
    expect(createMapper().toPlain(order, targets[0])).toEqual({ status: 'shipped' });
  });

  it('records a file anew when a type that it imports has changed', () => {
    let invalidations = 0;
    plugin.configureServer({ moduleGraph: { invalidateAll: () => invalidations++ } });
    writeFileSync(join(root, 'status.ts'), read('status.ts').replace("'shipped'", "'on the way'"));
    plugin.watchChange(join(root, 'status.ts'));

    expect(transformed('order.dto.ts')).toContain('on the way');
    expect(invalidations).toBe(1);
  });

  it('names a tsconfig that it cannot read', () => {
    const { transform } = vitePlugin({ tsconfig: 'missing.json' });

    expect(() => transform.handler('class A {}', '/a.ts')).toThrow(/missing\.json.*`tsconfig`/);
  });
});
