import {
  type GraphQLNamedType,
  type GraphQLSchema,
  isEnumType,
  isLeafType,
  isObjectType,
  isUnionType,
} from 'graphql';
import type { RequestError } from '../../errors.js';
import { type LimitName, type Limits, limitExceeded } from '../../limits.js';

interface ObjectCost {
  readonly fields: number;
  /** Those of the fields' names. */
  readonly characters: number;
  readonly isIntrospection: boolean;
}

/** The usual introspection query writes about 15 fields for each member of the schema. */
const FIELDS_PER_MEMBER = 50;
const LONGEST_UTF8 = 3;

/**
 * Counts a response as it is written, since no page size foretells how many ancestors a document has, or how large
 * it is. Past a limit, `refusal` is set, nothing more is written, and so no further statement starts.
 */
export class ResponseBudget {
  refusal: RequestError | undefined;
  private rows = 0;
  private fields = 0;
  private introspected = 0;
  private characters = 0;

  constructor(
    private readonly limits: Limits,
    private readonly schema: GraphQLSchema,
  ) {}

  /** Their fields are counted as each row is written, but need not be written to be found too many. */
  takesRows(count: number, fieldsEach: number): boolean {
    this.rows += count;
    return (
      this.allows('operationRows', this.rows, 'The number of rows so far') &&
      this.allows('responseFields', this.fields + count * fieldsEach, 'The number of fields so far')
    );
  }

  takesObject({ fields, characters, isIntrospection }: ObjectCost): boolean {
    this.characters += characters;
    if (!isIntrospection) {
      this.fields += fields;
      return this.allows('responseFields', this.fields, 'The number of fields so far');
    }
    // However large the schema, it can be read whole.
    this.introspected += fields;
    return this.introspected > FIELDS_PER_MEMBER * membersOf(this.schema)
      ? this.allows('operationRows', this.introspected, 'The number of introspected fields so far')
      : !this.refusal;
  }

  /** The text, or none of it once the response is too large. */
  taken(text: string): string {
    this.characters += text.length;
    return this.allows('responseBytes', this.characters, 'The size of the response so far') ? text : '';
  }

  /** The exact size, where the characters leave a doubt. */
  measure(response: string): void {
    if (!this.refusal && response.length * LONGEST_UTF8 > this.limits.responseBytes)
      this.allows('responseBytes', Buffer.byteLength(response), 'The size in bytes of the response');
  }

  private allows(limit: LimitName, found: number, subject: string): boolean {
    if (found > this.limits[limit]) this.refusal ??= limitExceeded(this.limits, limit, found, subject);
    return !this.refusal;
  }
}

const memberCounts = new WeakMap<GraphQLSchema, number>();

/** Types, fields, arguments and enum values. */
function membersOf(schema: GraphQLSchema): number {
  const count =
    memberCounts.get(schema) ??
    Object.values(schema.getTypeMap()).reduce((sum, type) => sum + 1 + membersOfType(type), 0);
  memberCounts.set(schema, count);
  return count;
}

function membersOfType(type: GraphQLNamedType): number {
  if (isEnumType(type)) return type.getValues().length;
  if (isLeafType(type) || isUnionType(type)) return 0;
  if (!isObjectType(type)) return Object.keys(type.getFields()).length;
  return Object.values(type.getFields()).reduce((sum, { args }) => sum + 1 + args.length, 0);
}
