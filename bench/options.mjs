import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { WORKLOADS } from './workloads.mjs';

/** A command with the options that say where the data lies. */
export function benchCommand(name) {
  return new Command(name)
    .option('--data-dir <folder>', 'the embedded database, which is kept', join(import.meta.dirname, '.data'))
    .addOption(
      new Option(
        '--database-url <url>',
        'a superuser of your own server; databases jsonbql_bench… are replaced',
      ).conflicts('dataDir'),
    )
    .option('--reload', 'load the documents again, though the database holds that many');
}

export function readOptions() {
  return benchCommand('npm run bench --')
    .description('Measures jsonbql against PostGraphile, the floor and itself, and prints Markdown.')
    .option('--documents <count>', 'the size of the collection', wholeNumberFrom(1000), 1_000_000)
    .option('--rounds <count>', 'rounds for each contender', wholeNumberFrom(1), 5)
    .option('--seconds <seconds>', 'a round against the peers; other times scale with it', positiveNumber, 2)
    .addOption(onlyOption(Object.keys(WORKLOADS)))
    .option('--profile', 'write a CPU profile of the jsonbql server for each workload')
    .option('--chart <file>', 'write the ratios to PostGraphile as SVG')
    .parse()
    .opts();
}

export function wholeNumberFrom(least) {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least}.`);
  };
}

export function positiveNumber(text) {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

export function onlyOption(names) {
  const pick = (wanted) => {
    const found = names.filter((name) => name === wanted || name.startsWith(`${wanted}-`));
    if (found.length > 0) return found;
    throw new InvalidArgumentError(`Expected some of ${names.join(', ')}.`);
  };
  return new Option('--only <names>', `some of ${names.join(',')}; "a" picks each a-…`)
    .argParser((text) => text.split(',').flatMap(pick))
    .default(names, 'all');
}
