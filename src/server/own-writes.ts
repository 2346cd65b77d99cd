import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { formatPosition, type Position, parsePosition } from '../db/wal-position.js';
import { badInput, quote } from '../errors.js';

/** The name of the header, in both directions, and of the cookie. */
export const POSITION = 'jsonbql-position';

const COOKIE = new RegExp(`(?:^|;) *${POSITION}=([^;]*)`);
/** Covers the time that it takes to notice a replica's lag. */
const MARGIN_MILLISECONDS = 5000;

/**
 * Tells how far a replica must have come for a client to read its own writes there. A client sends back the header of
 * its last mutation. For one that does not, there is a cookie, and this server's memory of its token.
 */
export class OwnWrites {
  private readonly lastByToken: LRUCache<string, Position>;
  private readonly seconds: number;

  /** After `lagMilliseconds`, a replica either has a write or gets no reads. */
  constructor(lagMilliseconds: number) {
    this.seconds = Math.ceil((lagMilliseconds + MARGIN_MILLISECONDS) / 1000);
    this.lastByToken = new LRUCache({ max: 10_000, ttl: this.seconds * 1000 });
  }

  neededBy({ headers }: Request): Position {
    const sent = headers.get(POSITION);
    if (sent) {
      const position = parsePosition(sent);
      if (position !== undefined) return position;
      throw badInput(
        `position ${quote(sent)}`,
        `the header ${POSITION}`,
        "expected a mutation's, such as 0/16B3748",
      );
    }
    const inCookie = parsePosition(COOKIE.exec(headers.get('cookie') ?? '')?.[1]) ?? 0n;
    const remembered = this.lastByToken.get(keyOf(headers)) ?? 0n;
    return inCookie > remembered ? inCookie : remembered;
  }

  tell(request: Request, response: Response, position: Position): void {
    const key = keyOf(request.headers);
    // Answers may overtake one another. The last position of all means "unknown", and must not last for ever.
    if (position > (this.lastByToken.get(key) ?? 0n)) this.lastByToken.set(key, position);
    const text = formatPosition(position);
    response.headers.set(POSITION, text);
    response.headers.append(
      'set-cookie',
      `${POSITION}=${text}; Max-Age=${this.seconds}; Path=/; HttpOnly; SameSite=Strict`,
    );
  }
}

/** Clients with no token count as one. */
function keyOf(headers: Headers): string {
  const authorization = headers.get('authorization');
  return authorization ? createHash('sha256').update(authorization).digest('base64') : '';
}
