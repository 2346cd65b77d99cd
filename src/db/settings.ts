import { z } from 'zod';

/** The `database` section of the configuration. Each server has one pool for the primary and one for each replica. */
export interface DatabaseSettings {
  /** Connections of one pool. Default: 10. */
  readonly connections: number;
  /** Statements that may wait for a connection of one pool. Default: 2000. */
  readonly queueLength: number;
  /** How long a statement may wait there. Default: 5000. */
  readonly queueMilliseconds: number;
  /** A replica that is further behind the primary gets no reads. Default: 5000. */
  readonly replicaLagMilliseconds: number;
}

export const databaseSettingsSchema = z
  .strictObject({
    connections: z.int32().positive().default(10),
    queueLength: z.int32().nonnegative().default(2000),
    queueMilliseconds: z.int32().positive().default(5000),
    replicaLagMilliseconds: z.int32().positive().default(5000),
  })
  .prefault({});

export const defaultDatabaseSettings: DatabaseSettings = databaseSettingsSchema.parse({});
