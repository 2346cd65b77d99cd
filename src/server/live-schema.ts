import type { Plugin } from 'graphql-yoga';
import type { LiveSchema } from '../graphql/typed/live-schema.js';

const INTROSPECTION = /\b__(schema|type)\b/;

/**
 * Serves the types of the moment. A request that could tell that they are out of date makes sure that they are not:
 * one that introspects, and one that the schema refuses.
 * `forgetDocuments` must empty the cache of parsed queries, since what is compiled for one is kept by its nodes.
 */
export function useLiveSchema(live: LiveSchema, forgetDocuments: () => void): Plugin {
  let served = live.current;
  return {
    onEnveloped({ setSchema }) {
      if (served === live.current) return;
      served = live.current;
      forgetDocuments();
      setSchema(served);
    },
    onParams({ params, paramsHandler, setParamsHandler }) {
      setParamsHandler(async (payload) => {
        const check = INTROSPECTION.test(params.query ?? '') ? live.catchUp() : live.due();
        if (check) await check;
        const tried = live.current;
        const result = await paramsHandler(payload);
        // With no `data`, nothing has run, so even a mutation may be tried again.
        if (Symbol.asyncIterator in result || 'data' in result) return result;
        await live.catchUp();
        return live.current === tried ? result : paramsHandler(payload);
      });
    },
  };
}
