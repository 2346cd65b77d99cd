import { sql } from 'drizzle-orm';
import type { Plugin } from 'graphql-yoga';
import type { Session } from '../db/database.js';

/** `/health`, under whatever prefix the handler is mounted, is 200 while the database answers, and 503 while it does not. */
export function useHealth(db: Session): Plugin {
  return {
    onRequest({ request, endResponse, fetchAPI }) {
      if (!/^[^?]*\/health(\?|$)/.test(request.url)) return;
      return db.query(sql`select`).then(
        () => endResponse(fetchAPI.Response.json({ status: 'ok' })),
        () => endResponse(fetchAPI.Response.json({ status: 'unavailable' }, { status: 503 })),
      );
    },
  };
}
