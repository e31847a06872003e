import type { Flags } from '../command.js';
import { wantsColor } from '../flags.js';
import { isTerminal, STDOUT } from '../streams.js';
import { git, gitSettings } from './run-git.js';

/** By git's name for a part of a diff, the colour code that the text view gives that part. */
export const SLOTS = { meta: 1, old: 31, new: 32, frag: 36 };

/** Undefined if git's settings and the flags want no colour. Else it puts the user's colours in place of the view's. */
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
  // Users' text never has a raw escape character in a view, so each one is a colour of ours.
  return (view) =>
    view.replace(/\p{Cc}\[(\d+m)/gu, (own, code: string) => (own[0] === '\x1b' ? codes.get(code) : undefined) ?? own);
}
