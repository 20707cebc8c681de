import ts from 'typescript';
import type { ClassFacts } from '../../core/door/declarations.js';
import { remember } from '../../core/door/helpers.js';
import { fieldsOfClass, isBare } from './class-members.js';
import { decoratorNames } from './decorators.js';
import { Handlers, type RecordedResults } from './handlers.js';
import { LoadOrder } from './load-order.js';
import type { Project } from './project.js';

import { fixedNameOf, originsOf, type Subject, subjectsIn } from './subjects.js';
import { TypeReader } from './type-reader.js';

export interface Recording {
  readonly node: Subject;
  readonly id: string | undefined;
  /** Given back to the class after a minifier, since OpenAPI and messages name it. */
  readonly name: string | undefined;
  /** `ClassFacts` as JSON. Undefined for a class that is only made known by its id. */
  readonly facts: string | undefined;
}

export interface FileRecord {
  readonly recordings: readonly Recording[];
  /** What to load with this file, since the compiler drops an import that only types use: files and packages. */
  readonly imports: readonly (ts.SourceFile | string)[];
}

interface Described {
  readonly facts: ClassFacts;
  readonly referred: ReadonlySet<ts.ClassLikeDeclaration>;
}

const MAKES_A_DTO = new Set(['MapField', 'MapFrom', 'Expose', 'Exclude', 'Type', 'Transform']);
const HOLDS_NO_DATA = new Set(['Injectable', 'Module', 'Controller', 'Resolver', 'Catch']);

/** Decides which classes of one program get facts, and works them out once. */
export class Recorder {
  readonly #subjects = new Map<ts.SourceFile, Subject[]>();
  readonly #described = new Map<ts.Node, Described>();
  readonly #results = new Map<ts.Node, { found?: RecordedResults }>();
  readonly #records = new Map<ts.SourceFile, FileRecord>();
  readonly #loadOrder: LoadOrder;
  readonly #handlers: Handlers;

  constructor(readonly project: Project) {
    const { program } = project;
    for (const file of program.getSourceFiles())
      if (project.isOwn(file)) this.#subjects.set(file, subjectsIn(file));

    const pending = new Set<Subject | ts.ClassLikeDeclaration>(
      [...this.#subjects.values()].flat().filter((node) => this.#isDto(node)),
    );
    for (const node of pending) {
      const described = this.#describe(node);
      this.#described.set(node, described);
      for (const referred of described.referred)
        if (project.isOwn(referred.getSourceFile())) pending.add(referred);
    }
    this.#handlers = new Handlers(project);
    this.#loadOrder = new LoadOrder(project, (file) =>
      this.#filesNeededBy(file).filter((other) => project.isOwn(other)),
    );
  }

  get files(): ts.SourceFile[] {
    return [...this.#subjects.keys()];
  }

  recordOf(file: ts.SourceFile): FileRecord {
    const { project } = this;
    return remember(this.#records, file, () => ({
      recordings: (this.#subjects.get(file) ?? []).flatMap((node): Recording | [] => {
        const [fields, results] = [
          this.#described.get(node)?.facts,
          this.#resultsOf(node)?.results,
        ];
        // Any other class may be in a return type. Asking every handler would slow each test file down.
        const mayBeNamed =
          fields || !decoratorNames(node).some(({ text }) => HOLDS_NO_DATA.has(text));
        const id = mayBeNamed ? project.idOf(node) : undefined;
        const facts =
          (fields ?? results) && JSON.stringify({ ...fields, results } satisfies ClassFacts);
        const name = facts === undefined ? undefined : fixedNameOf(project, node);
        return id === undefined && facts === undefined ? [] : { node, id, name, facts };
      }),
      imports: [
        ...new Set(
          this.#filesNeededBy(file).flatMap((other): ts.SourceFile | string | [] => {
            if (!project.isOwn(other)) return project.importOf(other, file) ?? [];
            return this.#loadOrder.allows(file, other) ? other : [];
          }),
        ),
      ],
    }));
  }

  /** The classes that any handler's declared return type leads to. */
  returnedClasses(): Set<ts.Node> {
    const subjects = [...this.#subjects.values()].flat();
    return new Set(subjects.flatMap((node) => this.#resultsOf(node)?.referred ?? []));
  }

  #resultsOf(node: Subject): RecordedResults | undefined {
    if (!ts.isClassLike(node)) return undefined;
    return remember(this.#results, node, () => ({ found: this.#handlers.of(node) })).found;
  }

  /** In a DTO file, or a mapped type of a class that is. */
  #isDto(node: ts.Node): boolean {
    const { project } = this;
    const isShared = (part: ts.Node): boolean => project.isShared(part.getSourceFile());
    const origins = originsOf(project, node);
    return (
      origins.some(isShared) ||
      [node, ...origins].some((part) => project.isDtoFile(part.getSourceFile()))
    );
  }

  #describe(node: Subject | ts.ClassLikeDeclaration): Described {
    const { project } = this;
    const type = project.checker.getTypeAtLocation(node);
    const isCall = ts.isCallExpression(node);
    const instance = isCall ? (type.getConstructSignatures()[0]?.getReturnType() ?? type) : type;
    const reader = new TypeReader(project);
    const name = (!isCall && node.name?.text) || '';
    const fields = fieldsOfClass(project, instance).map((field) => reader.field(field, name));
    const objects = reader.finish();
    const origins = originsOf(project, node).flatMap((origin) => project.idOf(origin) ?? []);
    const facts: ClassFacts = {
      origins: origins.length > 0 ? origins : undefined,
      fields,
      inDtoFile: this.#isDto(node),
      objects: Object.keys(objects).length > 0 ? objects : undefined,
    };
    return { facts, referred: reader.referred };
  }

  /** An entity is not among them. A class that only a mapping makes a target is loaded by its profile. */
  #filesNeededBy(file: ts.SourceFile): ts.SourceFile[] {
    const { project } = this;
    const isTarget = (node: ts.ClassLikeDeclaration): boolean =>
      project.isDtoFile(node.getSourceFile()) ||
      project.isShared(node.getSourceFile()) ||
      node.members.flatMap(decoratorNames).some(({ text }) => MAKES_A_DTO.has(text));
    const files = (this.#subjects.get(file) ?? [])
      .flatMap((node) => [
        ...[...(this.#described.get(node)?.referred ?? [])].filter(isTarget),
        ...(this.#resultsOf(node)?.referred ?? []).filter((one) => isTarget(one) || !isBare(one)),
      ])
      .map((node) => node.getSourceFile());
    return [...new Set(files)].filter((other) => other !== file);
  }
}
