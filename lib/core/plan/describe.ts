import { nameOf } from '../values/class.js';
import { formatSourcePath } from '../values/path.js';
import { candidatesOf, isLeaf, type Read, type ValueNode } from './plan.js';

const SCALAR_NAMES = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  bigint: 'BigInt',
  date: 'Date',
  'date-only': 'DateOnly',
  'object-id': 'ObjectId',
};

/** Where a value comes from, and by which rule or policy. */
export function describeRead(read: Read): { from: string | undefined; via: string } {
  switch (read.kind) {
    case 'none':
      return { from: undefined, via: read.reason };
    case 'function':
    case 'batch':
      return { from: `(${read.kind})`, via: read.kind };
    case 'expression':
      return { from: read.text, via: 'expression' };
    case 'method':
      return { from: undefined, via: 'method' };
    case 'paths':
    case 'match': {
      const candidates = candidatesOf(read);
      if (candidates.length === 0) return { from: undefined, via: 'policies' };
      const paths = new Set(candidates.map(({ path }) => formatSourcePath(path)));
      return { from: [...paths].join(' | '), via: candidates[0].via };
    }
  }
}

/** A target, spelled as it is declared. */
export function describeValue(node: ValueNode): string {
  switch (node.kind) {
    case 'untyped':
      return 'as it is';
    case 'json':
      return 'Json';
    case 'scalar':
      return SCALAR_NAMES[node.type];
    case 'enum':
      return 'enum';
    case 'object':
      return nameOf(node.type);
    case 'list':
      return `[${describeValue(node.item)}]`;
    case 'set':
    case 'map':
    case 'record':
      return `${node.kind}Of(${describeValue(node.item)})`;
    case 'transformed':
      return isLeaf(node.declared) ? 'as it is' : describeValue(node.declared);
    case 'either':
      return node.members.map(describeValue).join(' | ');
    case 'chosen':
      return 'chosen by @Type';
    case 'union':
      return `oneOf(${node.options.map(([, option]) => nameOf(option.type)).join(', ')})`;
  }
}
