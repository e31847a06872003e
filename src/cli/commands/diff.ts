import { type DiffOptions, diff, type Format, render } from '../../index.js';
import { type Command, type Flags, Trouble, toggle, valued } from '../command.js';
import { deliver, destination } from '../deliver.js';
import { COLOR, EQUALITY, equalityOptions, IDENTITY, INPUT, OUTPUT, wantsColor } from '../flags.js';
import { readInput } from '../input.js';
import { displayName, naming } from '../messages.js';
import { startProgress } from '../progress.js';

/** Formats that are switches too. The letters are SSDDiff's. */
const SWITCHES = { u: 'xupdate', m: 'merged', a: 'marked', stat: 'stat' } as const;

export const diffCommand: Command = {
  operands: 'OLD NEW',
  least: 2,
  most: 2,
  summary:
    'Write the XUpdate script that turns OLD into NEW, or show the changes. Exits 0 if they are equal, 1 if they differ, 2 on trouble.',
  flags: {
    'Output:': {
      format: valued('[xupdate]', {
        choices: ['xupdate', 'rfc5261', 'text', 'stat', 'json', 'html', 'merged', 'marked'],
      }),
      u: toggle('Same as --format xupdate'),
      m: toggle('Same as --format merged'),
      a: toggle('Same as --format marked'),
      stat: toggle('Only count the changes'),
      quiet: toggle('Only give the exit status', { alias: 'q' }),
      ...COLOR,
      ...OUTPUT,
    },
    'The script:': {
      anchored: toggle('Name nodes by key, so that it fits a document that has moved on'),
      bytes: toggle('Give NEW byte for byte, not only in content'),
      'no-fingerprint': toggle('Let it apply to other documents than OLD'),
      'no-verify': toggle('Do not prove it by replay'),
    },
    'What counts as a change:': { ...EQUALITY, w: toggle('Whitespace counts (the default)'), ...IDENTITY },
    'The match:': {
      fast: toggle('Pin what is certain and search the rest (the default)', { alias: 'f' }),
      exact: toggle('Search for the optimal assignment; for small documents', { alias: 'e' }),
      relation: valued('The structure to preserve, as an XPATH from each node', { alias: 'p' }),
      'max-states': valued('Where --exact gives up [1M]'),
      trace: valued("Write the search's steps to this FILE", { alias: 't' }),
    },
    'Input:': INPUT,
  },
  examples: [
    ['xupdiff old.xml new.xml -o change.xu', 'Write a verified patch'],
    ['xupdiff --format text old.xml new.xml', 'See what changed'],
    ['xupdiff -q --ignore-whitespace --ignore //@updated a.xml b.xml', 'Test for equality'],
  ],
  run([oldPath, newPath], flags) {
    const format = formatOf(flags);
    const [output, traceFile] = [destination(flags), flags.text('trace')];
    const [oldXml, newXml] = [readInput(oldPath, flags), readInput(newPath, flags)];
    const steps: string[] = [];
    startProgress('comparing');
    const paths = { old: oldPath, new: newPath };
    const trace = traceFile === undefined ? undefined : (step: string): void => void steps.push(`${step}\n`);
    const result = naming(paths, () => diff(oldXml, newXml, { ...matchOptions(flags), trace }));
    const view = (): string =>
      render(result, format, {
        anchored: flags.has('anchored'),
        bytes: flags.has('bytes'),
        fingerprint: !flags.has('no-fingerprint'),
        verify: !flags.has('no-verify'),
        color: wantsColor(flags, output === undefined && process.stdout.isTTY),
        oldName: displayName(oldPath),
        newName: displayName(newPath),
      });
    deliver(
      ...(flags.has('quiet') ? [] : [[output, naming(paths, view)] as const]),
      ...(traceFile === undefined ? [] : [[traceFile, steps.join('')] as const]),
    );
    return result.equal && (!flags.has('bytes') || oldXml.equals(newXml)) ? 0 : 1;
  },
};

function formatOf(flags: Flags): Format {
  const switched = Object.entries(SWITCHES).flatMap(([name, format]) => (flags.has(name) ? format : []));
  const formats = [...new Set([...flags.all('format').slice(-1), ...switched])];
  if (formats.length > 1) throw new Trouble(`choose one format, not ${formats.join(' and ')}`);
  return (formats[0] ?? 'xupdate') as Format;
}

function matchOptions(flags: Flags): DiffOptions {
  if (flags.has('exact') && flags.has('fast')) throw new Trouble('--exact and --fast exclude each other');
  if (flags.has('w') && flags.has('ignore-whitespace'))
    throw new Trouble('-w and --ignore-whitespace exclude each other');
  return {
    ...equalityOptions(flags),
    exact: flags.has('exact'),
    relation: flags.text('relation'),
    maxStates: flags.count('max-states'),
  };
}
