import type { Plugin } from 'graphql-yoga';
import type { Database } from '../db/database.js';

/** `/health/ready`, or `/health` for short, under whatever prefix the handler is mounted. */
export function asksIfReady(url: string): boolean {
  return /^[^?]*\/health(\/ready)?(\?|$)/.test(url);
}

/** Ready is 503 while there is no database to answer from. Yoga itself answers `/health/live`. */
export function useHealth(db: Database): Plugin {
  const look = db.watchHealth();
  return {
    onRequest({ request, endResponse, fetchAPI }) {
      if (!asksIfReady(request.url)) return;
      return look().then((status) => {
        const init = {
          status: status === 'unavailable' ? 503 : 200,
          headers: { 'cache-control': 'no-store' },
        };
        endResponse(fetchAPI.Response.json({ status }, init));
      });
    },
  };
}
