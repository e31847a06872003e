import { type Verdict, type VerifyOptions, verifyPatch } from '../../index.js';
import { type Command, toggle } from '../command.js';
import { say, warnerFor } from '../deliver.js';
import { CONFIG, flagsIn, INPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { displayName, naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { type Applied, HIDING, hasName, SettingsFinder } from '../settings.js';

export const verifyCommand: Command = {
  operands: 'OLD PATCH NEW',
  least: 3,
  most: 3,
  summary: 'Check that PATCH turns OLD into NEW. Exits 0 if it does, 1 if it gives something else, 2 on trouble.',
  flags: {
    'What counts as a difference:': {
      bytes: toggle('Compare bytes, not content', { option: 'bytes' }),
      ...flagsIn('equality'),
      key: flagsIn('identity').key,
      ...CONFIG,
    },
    'Applying:': flagsIn('running', 'replaying'),
    'XPath:': flagsIn('xpath'),
    'Input:': INPUT,
  },
  common: ['bytes', 'ignore-whitespace', 'ignore'],
  examples: [['xupdiff verify old.xml change.xu new.xml', 'Silent if all is well']],
  run(paths, flags) {
    const [oldXml, patch, newXml] = paths.map((path) => readInput(path, flags));
    const options = optionsOf(flags);
    startProgress('verifying');
    const named = { old: paths[0], patch: paths[1], new: paths[2] };
    const applied = new SettingsFinder(flags, 'comparing').at(hasName(paths[2]) ? paths[2] : paths[0]);
    const verdictUnder = (settings: Applied, onWarning?: VerifyOptions['onWarning']): Verdict =>
      naming(named, () => settings.use({ ...options, onWarning }, (all) => verifyPatch(oldXml, patch, newXml, all)));
    const { equal, difference } = verdictUnder(applied, warnerFor(named));
    if (equal && HIDING.some((name) => name in applied.options) && !verdictUnder(applied.without(...HIDING)).equal)
      say(`${applied.file} hides some differences; --no-config shows them`);
    if (!equal) say(`${displayName(paths[1])} does not give ${displayName(paths[2])}: ${difference}`);
    return equal ? 0 : 1;
  },
};
