import { type Family, fail, type OrEmpty } from './family.js';

/** A date, a time or both. */
export interface Moment {
  /** Its UTC fields are the local date and time, in whole seconds. */
  readonly local: Date;
  readonly fraction: string;
  /** Minutes east of UTC. */
  readonly zone: number | undefined;
  readonly hasDate: boolean;
  readonly hasTime: boolean;
}

export const DATE_FUNCTIONS: Family = {
  'adjust-dateTime-to-timezone(xs:dateTime?; xs:dayTimeDuration?) -> xs:dateTime?': adjust,
  'adjust-date-to-timezone(xs:date?; xs:dayTimeDuration?) -> xs:date?': adjust,
  'adjust-time-to-timezone(xs:time?; xs:dayTimeDuration?) -> xs:time?': adjust,
  'parse-ietf-date(xs:string?) -> xs:dateTime?': (text: OrEmpty<string>) => (text === null ? null : parseIetf(text)),

  // The engine's own arithmetic goes wrong at the ends of months and years.
  'x:addOp($a, $b)': `
    if ($a instance of xs:duration = $b instance of xs:duration) then $a + $b
    else if ($a instance of xs:duration) then x:move($b, $a) else x:move($a, $b)`,
  'x:subtractOp($a, $b)': `
    if ($b instance of xs:duration and not($a instance of xs:duration)) then x:move($a, $b * -1) else $a - $b`,
  'x:move($start, $duration)': `
    ($start + $duration) ! (
      let $moved := x:moved(string(data($start)), x:keys($duration)(1))
      return if (. instance of xs:date) then xs:date($moved)
        else if (. instance of xs:time) then xs:time($moved) else xs:dateTime($moved)
    )`,
  'x:moved(xs:string, array(*)) -> xs:string': moved,
};

export const MINUTE = 60_000;
const WIDEST_ZONE = 14 * 60;
const MONTHS = 'jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec';
const ZONE_HOURS: Readonly<Record<string, number>> = {
  ...{ utc: 0, ut: 0, gmt: 0 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};

/** `Date.UTC` would move the years 0 to 99 into the 1900s. */
export function dayOf(year: number, month: number, day: number): Date {
  return new Date(new Date(0).setUTCFullYear(year, month - 1, day));
}

/** Reads a value as the engine writes it. */
export function momentOf(text: string): Moment {
  const [, year, month, day, hour, minute, second, fraction = '', zone] =
    /^(?:(-?\d{4,})-(\d\d)-(\d\d))?T?(?:(\d\d):(\d\d):(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ??
    fail('FODT0001', `${text} is out of range`);
  const local = year ? dayOf(Number(year), Number(month), Number(day)) : new Date(0);
  if (hour) local.setUTCHours(Number(hour), Number(minute), Number(second));
  const minutes = zone
    ? (zone[0] === '-' ? -1 : 1) * (60 * Number(zone.slice(1, 3)) + Number(zone.slice(4)))
    : undefined;
  // The engine adds up seconds in binary, which leaves noise after the twelfth digit.
  const digits = Number(`0.${fraction}`).toFixed(12).slice(2).replace(/0+$/, '');
  return { local, fraction: digits, zone: minutes, hasDate: Boolean(year), hasTime: Boolean(hour) };
}

function spell({ local, fraction, zone, hasDate, hasTime }: Moment): string {
  if (Number.isNaN(local.getTime())) fail('FODT0001', 'the date is out of range');
  const [date, time] = local
    .toISOString()
    .replace(/^\+?(-?)0{0,2}(?=\d{4})/, '$1')
    .split(/[T.]/);
  const parts = [hasDate && date, hasTime && time + (fraction && `.${fraction}`)].filter(Boolean).join('T');
  if (zone === undefined) return parts;
  return parts + (zone < 0 ? '-' : '+') + new Date(Math.abs(zone) * MINUTE).toISOString().slice(11, 16);
}

/** The implicit time zone is UTC. */
function adjust(value: OrEmpty<string>, duration: OrEmpty<string> = 'PT0S'): OrEmpty<string> {
  if (value === null) return null;
  const moment = momentOf(value);
  const zone = duration === null ? undefined : zoneOf(duration);
  const shift = zone === undefined || moment.zone === undefined ? 0 : zone - moment.zone;
  return spell({ ...moment, local: new Date(moment.local.getTime() + shift * MINUTE), zone });
}

function moved(start: string, [months, seconds]: [number, number]): string {
  const moment = momentOf(start);
  const { local } = moment;
  const endOfMonth = dayOf(local.getUTCFullYear(), local.getUTCMonth() + months + 2, 0);
  local.setUTCMonth(local.getUTCMonth() + months, Math.min(local.getUTCDate(), endOfMonth.getUTCDate()));
  const micros = Math.round(1e6 * (Number(`0.${moment.fraction}`) + (seconds % 1)));
  const carry = Math.floor(micros / 1e6);
  local.setUTCSeconds(local.getUTCSeconds() + Math.trunc(seconds) + carry);
  return spell({ ...moment, fraction: String(micros - 1e6 * carry).padStart(6, '0') });
}

function zoneOf(duration: string): number {
  const [whole, sign, hours = 0, minutes = 0] = /^(-?)PT(?:(\d+)H)?(?:(\d+)M)?(?:0S)?$/.exec(duration) ?? [];
  const size = 60 * Number(hours) + Number(minutes);
  if (!whole || size > WIDEST_ZONE) fail('FODT0003', `${duration} is not a time zone`);
  return sign ? -size : size;
}

function parseIetf(text: string): string {
  const refuse = (): never => fail('FORG0010', `"${text}" is not a date as HTTP and e-mail write it`);
  const names = Object.keys(ZONE_HOURS).join('|');
  const weekday = '(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?';
  const offset = `(?<sign>[+-])(?<hours>\\d\\d??)(?::?(?<minutes>\\d\\d)|:)?(?: ?\\( ?(?:${names}) ?\\))?`;
  const clock = '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:\\.(?<fraction>\\d+))?)?';
  const time = `${clock}(?: ?(?:(?<name>${names})|${offset}))?`;
  const [day, month, year, dash] = ['(?<day>\\d\\d?)', `(?<month>${MONTHS})`, '(?<year>\\d\\d|\\d{4})', '(?: | ?- ?)'];
  const squeezed = text.toLowerCase().replace(/[ \t\r\n]+/g, ' ');
  const read = (form: string): Record<string, string | undefined> | undefined =>
    new RegExp(`^ ?${weekday}${form} ?$`).exec(squeezed)?.groups;
  const found =
    read(`${day}${dash}${month}${dash}${year} ${time}`) ?? read(`${month}${dash}${day} ${time} ${year}`) ?? refuse();

  const field = (name: string): number => Number(found[name] ?? 0);
  const fullYear = field('year') + (found.year?.length === 2 ? 1900 : 0);
  const local = dayOf(fullYear, MONTHS.split('|').indexOf(found.month as string) + 1, field('day'));
  const seconds = 3600 * field('hour') + 60 * field('minute') + field('second');
  const size = 60 * field('hours') + field('minutes');
  const overflows = Math.max(field('minute'), field('second'), field('minutes')) > 59 || size > WIDEST_ZONE;
  if (overflows || local.getUTCDate() !== field('day') || seconds + Number(`0.${found.fraction ?? 0}`) > 86_400)
    refuse();
  local.setUTCSeconds(seconds);
  const zone = found.name ? 60 * ZONE_HOURS[found.name] : found.sign === '-' ? -size : size;
  return spell({ local, fraction: found.fraction ?? '', zone, hasDate: true, hasTime: true });
}
