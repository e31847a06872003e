import type { Flags } from '../command.js';
import { wantsColor } from '../flags.js';
import { isTerminal, STDOUT } from '../streams.js';
import { git, gitSettings } from './run-git.js';

/** By git's name for a part of a diff, the colour code that the text view gives that part. */
const SLOTS = { meta: 1, old: 31, new: 32, frag: 36 };

/**
 * A function that replaces the view's colours with those in git's settings. Undefined if the settings and flags want no
 * colour.
 */
export function gitColors(flags: Flags): ((view: string) => string) | undefined {
  const settings = gitSettings('^(color\\.|diff\\.color$|pager\\.color$)');
  const isOff = (value = ''): boolean => /^(never|false|no|off|0)$/i.test(value);
  const asked = settings.get('color.diff') ?? settings.get('diff.color') ?? settings.get('color.ui');
  const when = asked?.toLowerCase() === 'always' ? 'always' : 'auto';
  const pagerTakesColor = !isOff(settings.get('color.pager') ?? settings.get('pager.color'));
  const isShown = isTerminal(STDOUT) || (process.env.GIT_PAGER_IN_USE === 'true' && pagerTakesColor);
  if (!wantsColor(flags, isShown, isOff(asked) ? 'never' : when)) return undefined;
  const chosen = Object.entries(SLOTS).filter(([slot]) => settings.has(`color.diff.${slot}`));
  const codes = new Map(
    chosen.map(([slot, code]) => [`${code}m`, git('config', '--get-color', `color.diff.${slot}`).output.toString()]),
  );
  // A view never holds a raw escape character from a document, so each one starts a colour code of ours.
  return (view) =>
    view.replace(/\p{Cc}\[(\d+m)/gu, (own, code: string) => (own[0] === '\x1b' ? codes.get(code) : undefined) ?? own);
}
