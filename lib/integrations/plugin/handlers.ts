import ts from 'typescript';
import {
  type ClassFacts,
  type HandlerFact,
  partsOf,
  vouchedFor,
} from '../../core/door/declarations.js';
import { capitalize } from '../../core/door/helpers.js';
import { classesOf } from './class-members.js';
import { hasDecorator } from './decorators.js';
import type { Project } from './project.js';
import { ResultReader } from './result-reader.js';
import { Rows } from './rows.js';
import { Widenings } from './widenings.js';

const ON_CLASSES = ['MapTo', 'Controller'];
const ON_METHODS = ['MapTo', 'Get', 'Post', 'Put', 'Patch', 'Delete', 'All', 'Search', 'Options'];

export interface RecordedResults {
  readonly results: NonNullable<ClassFacts['results']>;
  /** The classes that the declared return types lead to. */
  readonly referred: readonly ts.ClassLikeDeclaration[];
}

/** Records what the handlers of a program return. */
export class Handlers {
  readonly #widenings: Widenings;
  readonly #rows: Rows;

  constructor(private readonly project: Project) {
    this.#widenings = new Widenings(project);
    this.#rows = new Rows(project);
  }

  /** Undefined for a class that has no handler. */
  of(declaration: ts.ClassLikeDeclaration): RecordedResults | undefined {
    const { project } = this;
    const methods = this.#methodsOf(declaration);
    if (methods.length === 0) return undefined;

    const reader = new ResultReader(project, this.#rows);
    const owner = (declaration.name?.text ?? '').replace(/Controller$/, '');
    const types = methods.map(([method, type]) =>
      reader.result(type, `${owner}${capitalize(nameOf(method))}Response`),
    );

    const handlers = methods.map(([method], index): HandlerFact => ({
      name: nameOf(method),
      location: project.locate(method.name),
      type: types[index],
      isDeclared: method.type !== undefined,
      wider: reader.widen(this.#widenings.behind(method)),
    }));
    const results = { handlers, objects: reader.finish() };
    const ids = declaredClassIds(results);
    return {
      results,
      referred: [...reader.referred].filter((node) => ids.has(project.idOf(node))),
    };
  }

  /** Its own handlers, and those of generic bases, whose type arguments it fills in. */
  #methodsOf(declaration: ts.ClassLikeDeclaration): [ts.MethodDeclaration, ts.Type][] {
    const { project } = this;
    const { checker } = project;
    const own = this.#handlersIn(declaration).map((method): [ts.MethodDeclaration, ts.Type] => [
      method,
      checker.getSignatureFromDeclaration(method)?.getReturnType() ?? checker.getAnyType(),
    ]);
    if (!declaration.heritageClauses || !hasDecorator(project, declaration, ON_CLASSES)) return own;

    const instance = checker.getTypeAtLocation(declaration);
    const inherited = classesOf(checker, instance)
      .filter((base) => base !== declaration && base.typeParameters !== undefined)
      .flatMap((base) => this.#handlersIn(base))
      .flatMap((method): [ts.MethodDeclaration, ts.Type][] => {
        const property = instance.getProperty(nameOf(method));
        if (property?.valueDeclaration !== method) return [];
        const [signature] = checker.getTypeOfSymbol(property).getCallSignatures();
        return signature === undefined ? [] : [[method, signature.getReturnType()]];
      });
    return [...own, ...inherited];
  }

  #handlersIn(declaration: ts.ClassLikeDeclaration): ts.MethodDeclaration[] {
    const decorated = declaration.members
      .filter(ts.isMethodDeclaration)
      .filter((method) => method.body !== undefined && ts.getDecorators(method) !== undefined)
      .filter(({ name }) => ts.isIdentifier(name) || ts.isStringLiteral(name));
    return decorated.length > 0 && hasDecorator(this.project, declaration, ON_CLASSES)
      ? decorated
      : decorated.filter((method) => hasDecorator(this.project, method, ON_METHODS));
  }
}

function declaredClassIds({ handlers, objects }: RecordedResults['results']): Set<unknown> {
  const ids = new Set<unknown>();
  const types = new Set(handlers.flatMap(({ type, isDeclared }) => (isDeclared ? type : [])));
  for (const type of types) {
    for (const part of partsOf(vouchedFor(type))) {
      const { base, fields = [] } = part.kind === 'object' ? objects[part.key] : {};
      const named = part.kind === 'class' ? part : base;
      if (named !== undefined) ids.add(named.id);
      for (const field of fields) if (!field.isSourceOnly) types.add(field.type);
    }
  }
  return ids;
}

function nameOf({ name }: ts.MethodDeclaration): string {
  return (name as ts.Identifier).text;
}
