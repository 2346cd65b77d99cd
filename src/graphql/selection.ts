import { collectSubFields } from '@graphql-tools/utils';
import {
  assertObjectType,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
} from 'graphql';
import type { JsonObject } from '../json/value.js';
import type { Model } from '../query/model.js';
import { Projection } from '../query/projection.js';
import type { Compilation } from '../query/scope.js';
import { isJson } from './scalars.js';

export interface Selected {
  readonly projection: Projection;
  readonly compilation: Compilation;
  /** The key under which a value that depends on arguments is stored. */
  readonly node: FieldNode;
  readonly args: JsonObject;
  /** What is selected inside the field. */
  under(typeName: string): Selection;
}

declare module 'graphql' {
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> {
    /** Adds to its row's statement what this field will read. */
    select?(selected: Selected): void;
    /** The field's JSON when it has no arguments, or undefined to leave it to the resolver. It must not throw. */
    write?(source: _TSource): string | undefined;
    /** How many rows the field may return, for the limit on an operation. `inherited` is its parent's page size. */
    rows?(args: Readonly<Record<string, unknown>>, inherited: number): number;
    /** The page size that this field's `nodes` and `edges` inherit. */
    pageSize?(args: Readonly<Record<string, unknown>>): number;
  }
}

/** The fields that a client selected of one type, with fragments, `@skip` and `@include` applied. */
export class Selection {
  private readonly type: GraphQLObjectType;
  /** The nodes under each name of the response. */
  readonly fields: readonly (readonly FieldNode[])[];

  constructor(
    private readonly info: GraphQLResolveInfo,
    typeName: string,
    parents: readonly FieldNode[] = info.fieldNodes,
  ) {
    const { schema, fragments, variableValues } = info;
    this.type = assertObjectType(schema.getType(typeName));
    this.fields = [
      ...collectSubFields(schema, fragments, variableValues, this.type, [...parents]).fields.values(),
    ];
  }

  /** The nodes that select this field, under any alias. */
  nodesOf(name: string): FieldNode[] {
    return this.fields.flat().filter((node) => node.name.value === name);
  }

  has(name: string): boolean {
    return this.nodesOf(name).length > 0;
  }

  under(name: string, typeName: string): Selection {
    return this.inside(this.nodesOf(name), typeName);
  }

  inside(nodes: readonly FieldNode[], typeName: string): Selection {
    return new Selection(this.info, typeName, nodes);
  }

  argumentsOf(node: FieldNode): JsonObject {
    const field = this.type.getFields()[node.name.value];
    const values = Object.entries(field ? getArgumentValues(field, node, this.info.variableValues) : {});
    return Object.fromEntries(values.flatMap(([name, value]) => (isJson(value) ? [[name, value]] : [])));
  }

  addTo(projection: Projection, compilation: Compilation): Projection {
    for (const node of this.fields.flat()) {
      this.type.getFields()[node.name.value]?.extensions.select?.({
        projection,
        compilation,
        node,
        args: this.argumentsOf(node),
        under: (typeName) => this.inside([node], typeName),
      });
    }
    return projection;
  }
}

/** What to fetch for a field that returns rows of `model`. */
export function projectionOf(
  model: Model,
  info: GraphQLResolveInfo,
  compilation: Compilation,
  typeName = getNamedType(info.returnType).name,
): Projection {
  return new Selection(info, typeName).addTo(new Projection(model), compilation);
}
