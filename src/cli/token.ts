import { type Command, InvalidArgumentError, Option } from 'commander';
import { SetupError } from '../errors.js';
import { parseJson } from '../json/parse.js';
import type { JsonObject } from '../json/value.js';
import { print } from './lifecycle.js';
import { type CommonOptions, command, readConfigFile } from './options.js';

interface TokenOptions extends CommonOptions {
  readonly role: string;
  readonly claim?: JsonObject;
  readonly expiresIn: number;
}

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

export function tokenCommand(): Command {
  return command('token', 'print a token for development, signed with JSONBQL_JWT_SECRET')
    .requiredOption('--role <role>', 'its role, such as admin')
    .option(
      '--claim <name=text>',
      'a claim, such as sub=ann; NAME:=JSON for what is not text; repeatable',
      addClaim,
    )
    .addOption(
      new Option('--expires-in <time>', 'such as 90s, 15m, 8h or 30d')
        .default(3600, '1h')
        .argParser(parseSeconds),
    )
    .action(printToken);
}

async function printToken({ role, claim = {}, expiresIn, ...options }: TokenOptions): Promise<void> {
  const config = readConfigFile(options);
  const secret = process.env.JSONBQL_JWT_SECRET;
  if (config.auth?.jwksUrl)
    throw new SetupError('With auth.jwksUrl, only the issuer can sign a token. Ask it for one.');
  if (secret === undefined) throw new SetupError("Set JSONBQL_JWT_SECRET to the server's secret.");
  const { signToken } = await import('../server/auth/tokens.js');
  await print(`${await signToken({ role, claims: claim, seconds: expiresIn }, config, secret)}\n`);
}

function addClaim(text: string, earlier: JsonObject = {}): JsonObject {
  const [, name, isJson, value = ''] = /^([^=]+?)(:?)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected NAME=TEXT or NAME:=JSON.');
  try {
    return { ...earlier, [name]: isJson ? parseJson(value) : value };
  } catch {
    throw new InvalidArgumentError('Expected JSON after :=.');
  }
}

function parseSeconds(text: string): number {
  const [, count, unit = ''] = /^([1-9]\d{0,5})([smhd])$/.exec(text) ?? [];
  if (!count) throw new InvalidArgumentError('Expected a number and s, m, h or d, such as 15m.');
  return Number(count) * (SECONDS[unit] ?? 1);
}
