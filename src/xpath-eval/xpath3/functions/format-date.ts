import { Memo } from '../memo.js';
import { isKnownLanguage } from './collations.js';
import { dayOf, MINUTE, type Moment, momentOf } from './dates.js';
import type { Text } from './family.js';
import { type Family, fail } from './family.js';
import { formatInteger, grouped, inCase, inFamily, isEnglish } from './format-integer.js';
import { reversed } from './format-number.js';

export const FORMAT_DATE_FUNCTIONS: Family = {
  'format-dateTime(xs:dateTime?, xs:string; xs:string?, xs:string?, xs:string?) -> xs:string?': formatMoment,
  'format-date(xs:date?, xs:string; xs:string?, xs:string?, xs:string?) -> xs:string?': formatMoment,
  'format-time(xs:time?, xs:string; xs:string?, xs:string?, xs:string?) -> xs:string?': formatMoment,
};

/** What stands between square brackets in a picture, such as `[MNn,*-3]`. */
interface Marker {
  readonly component: string;
  readonly token: string;
  /** `o` for an ordinal; `t` for `Z` in place of +00:00. */
  readonly modifier: string;
  readonly least: number | undefined;
  readonly most: number | undefined;
}

const BAD_PICTURE = 'FOFD1340';
const DAY = 24 * 60 * MINUTE;
/** Widths pad with zeros or spaces, so a huge one would only fill the memory. */
const WIDEST = 1000;
const DEFAULT_TOKENS: Readonly<Record<string, string>> = {
  ...{ F: 'n', P: 'n', C: 'n', E: 'n' },
  ...{ m: '01', s: '01', Z: '01:01', z: '01:01' },
};

function formatMoment(value: Text, picture: string, language?: Text, calendar?: Text, place?: Text): Text {
  if (value === null) return null;
  if (language && !isKnownLanguage(language)) fail(BAD_PICTURE, `the language "${language}" is not supported`);
  if (calendar && !/^(?:AD|ISO)$/.test(calendar)) fail(BAD_PICTURE, `the calendar "${calendar}" is not supported`);
  if (place) fail(BAD_PICTURE, 'the place argument is not supported; use adjust-dateTime-to-timezone()');
  const moment = momentOf(value);
  return picture.replace(/\[\[|\]\]|\[([^[\]]*)\]|[[\]]/g, (found: string, inside?: string) => {
    if (inside !== undefined) return formatMarker(markerOf(inside), moment, language || 'en', calendar || 'AD');
    return found[1] ?? fail(BAD_PICTURE, `"${picture}" has an unmatched bracket`);
  });
}

function markerOf(source: string): Marker {
  const [valid, component, presentation = '', ...widths] =
    /^([YMDdFWwHhPmsfZzCE])(?:(.*),(\d+|\*)(?:-(\d+|\*))?|([^,]*))$/.exec(source.replace(/[ \t\r\n]/g, '')) ?? [];
  const [least, most] = widths.slice(0, 2).map((width) => (/\d/.test(width) ? Number(width) : undefined));
  const fits = (least ?? 1) >= 1 && (least ?? 1) <= Math.min(most ?? WIDEST, WIDEST);
  if (!valid || !fits) fail(BAD_PICTURE, `"[${source}]" is not a valid marker`);
  const [, token, modifier] = /^(.+?|)([atco]?)$/.exec(widths[2] ?? presentation) as RegExpExecArray;
  return { component, token: token || (DEFAULT_TOKENS[component] ?? '1'), modifier, least, most };
}

function formatMarker(marker: Marker, moment: Moment, language: string, calendar: string): string {
  const { component, token, modifier, least = 0 } = marker;
  if ((!moment.hasDate && 'YMDdFWwE'.includes(component)) || (!moment.hasTime && 'HhPmsf'.includes(component))) {
    fail('FOFD1350', `the value has no [${component}] component`);
  }
  if (component === 'f') return formatFraction(moment.fraction, marker);
  if ('Zz'.includes(component)) return formatZone(moment.zone, marker).padEnd(least);
  if (/^(?:n|N|Nn)$/.test(token)) return inCase(nameOf(marker, moment.local, language, calendar), token).padEnd(least);
  const value = numberOf(component, moment.local) ?? fail(BAD_PICTURE, `[${component}] can be written only as a name`);
  const style = { ordinal: modifier === 'o', language, width: least, code: BAD_PICTURE };
  return formatInteger(component === 'Y' ? value % 10 ** yearDigits(marker) : value, token, style).padEnd(least);
}

function yearDigits({ token, most }: Marker): number {
  const signs = token.match(/[#\p{Nd}]/gu)?.length ?? 0;
  return most ?? (signs > 1 ? signs : Number.POSITIVE_INFINITY);
}

function numberOf(component: string, local: Date): number | undefined {
  const dayOfYear = (date: Date): number =>
    Math.floor((date.getTime() - dayOf(date.getUTCFullYear(), 1, 0).getTime()) / DAY);
  const weekday = local.getUTCDay() || 7;
  // A week belongs to the year and month of its Thursday.
  const thursday = new Date(local.getTime() + (4 - weekday) * DAY);
  const numbers: Record<string, number> = {
    Y: Math.abs(local.getUTCFullYear()),
    M: local.getUTCMonth() + 1,
    D: local.getUTCDate(),
    d: dayOfYear(local),
    F: weekday,
    W: Math.ceil(dayOfYear(thursday) / 7),
    w: Math.ceil(thursday.getUTCDate() / 7),
    H: local.getUTCHours(),
    h: local.getUTCHours() % 12 || 12,
    m: local.getUTCMinutes(),
    s: local.getUTCSeconds(),
  };
  return numbers[component];
}

const namers = new Memo<Intl.DateTimeFormat>();

function nameOf({ component, least = 0, most }: Marker, local: Date, language: string, calendar: string): string {
  if (component === 'C') return calendar;
  if (component === 'M' || component === 'F') {
    const options = { [component === 'M' ? 'month' : 'weekday']: 'long', timeZone: 'UTC', calendar: 'gregory' };
    const namer = namers.get(component + language, () => new Intl.DateTimeFormat(language, options));
    const letters = [...namer.format(local)];
    // In English a name that is too long gets its usual three letters, and not as many as fit.
    const isAbbreviated = most !== undefined && letters.length > most && most > 3 && least <= 3 && isEnglish(language);
    return letters.slice(0, isAbbreviated ? 3 : most).join('');
  }
  if (!'PE'.includes(component) || !isEnglish(language)) {
    fail(BAD_PICTURE, `[${component}] has no name in the language "${language}"`);
  }
  if (component === 'P') return (local.getUTCHours() < 12 ? 'am' : 'pm').slice(0, most);
  const early = local.getUTCFullYear() < 1;
  return calendar === 'ISO' ? (early ? '-' : '') : early ? 'bc' : 'ad';
}

/**
 * Digits past the last place are cut off, not rounded. A single digit without a maximum width, as in `[f1]`, keeps all
 * digits.
 */
function formatFraction(fraction: string, { token, least = 0, most }: Marker): string {
  if (!/^\p{Nd}(?:[^\p{N}\p{L}#]?\p{Nd})*(?:[^\p{N}\p{L}#]?#)*$/u.test(token)) {
    fail(BAD_PICTURE, `the format "${token}" is not supported for [f]`);
  }
  const mandatory = token.match(/\p{Nd}/gu)?.length ?? 0;
  const signs = mandatory + token.split('#').length - 1;
  const places = signs === 1 && !most ? undefined : Math.max(signs, least, most ?? 0);
  const digits = fraction.slice(0, places).replace(/0+$/, '').padEnd(Math.max(mandatory, least), '0');
  return inFamily(reversed(grouped(reversed(digits), reversed(token), false)), token, BAD_PICTURE);
}

function formatZone(zone: number | undefined, { component, token, modifier }: Marker): string {
  if (zone === undefined) return token === 'Z' ? 'J' : '';
  const military = token === 'Z' ? 'YXWVUTSRQPONZABCDEFGHIKLM'[zone / 60 + 12] : undefined;
  if (military || (zone === 0 && modifier === 't')) return military ?? 'Z';
  const [, hourSigns, separator, minuteSigns] =
    /^(\p{Nd}{1,2}?)(?:([^\p{N}\p{L}]?)(\p{Nd}{2}))?$/u.exec(token === 'Z' ? '01:01' : token) ??
    fail(BAD_PICTURE, `the format "${token}" is not supported for a time zone`);
  const hours = String(Math.floor(Math.abs(zone) / 60)).padStart([...hourSigns].length, '0');
  const minutes = minuteSigns || zone % 60 ? (separator ?? ':') + String(Math.abs(zone) % 60).padStart(2, '0') : '';
  return (component === 'z' ? 'GMT' : '') + (zone < 0 ? '-' : '+') + inFamily(hours + minutes, token, BAD_PICTURE);
}
