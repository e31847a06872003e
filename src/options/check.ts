import { excerpt, XupdiffError } from '../base/error.js';
import { likeliest } from '../base/slips.js';
import type { AllOptions } from '../types/options.js';
import { OPTION_NAMES, OPTIONS } from './table.js';
import { DOCUMENT, FUNCTION, isRecord, SCOPE, SIGNAL, SWITCH } from './takes.js';

/** A copy of a caller's options, in which each has its declared type. Unknown ones are left out, and so is null. */
export function checked<Options extends AllOptions>(options: Options): Options {
  if (!isRecord(options)) throw new XupdiffError('BAD_OPTION', 'options must be an object');
  const copy: Record<string, unknown> = {};
  for (const name of OPTION_NAMES) {
    const [value, { takes }] = [options[name], OPTIONS[name]];
    if (value === undefined || value === null) continue;
    if (value === false && takes === FUNCTION) continue;
    const isSwitch = (takes === SWITCH || takes === SCOPE) && SWITCH.accepts(value);
    if (!isSwitch && !takes.accepts(value))
      throw new XupdiffError('BAD_OPTION', `\`${name}\` takes ${takes.wanted}, not ${shown(value)}`);
    if (isSwitch) copy[name] = Boolean(value);
    else copy[name] = takes === DOCUMENT || takes === SIGNAL ? value : copied(value);
  }
  const { onWarning } = copy as AllOptions;
  for (const name of onWarning ? Object.keys(options).filter((each) => !Object.hasOwn(OPTIONS, each)) : []) {
    const meant =
      OPTION_NAMES.find((each) => each.toLowerCase() === name.toLowerCase()) ?? likeliest(name, OPTION_NAMES);
    if (meant) onWarning?.({ reason: `there is no option "${name}"; did you mean \`${meant}\`?` });
  }
  return copy as Options;
}

/** A diff keeps its options, and must not see what its caller changes later. */
function copied(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copied);
  const isPlain = isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
  return isPlain ? Object.fromEntries(Object.entries(value).map(([name, each]) => [name, copied(each)])) : value;
}

function shown(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (typeof value === 'object' && !isRecord(value) && !Array.isArray(value)) return `a ${value?.constructor.name}`;
  try {
    return excerpt(JSON.stringify(value) ?? `a ${typeof value}`);
  } catch {
    return `this ${typeof value}`;
  }
}
