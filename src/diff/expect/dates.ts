// A day, perhaps with a time and a zone, as ISO 8601 or XML Schema write it: `2031-07-04T09:15:00,25+02:00`,
// `20310704T0915Z`, `2031-W27-5`, `2031-185` or `-0044-03-15`.

const DAY = String.raw`(?:(?<month>\d\d)\k<dash>(?<day>\d\d)|W(?<week>\d\d)\k<dash>[1-7]|(?<ordinal>\d{3}))`;
const TIME = String.raw`(?:[01]\d|2[0-3])(?::?[0-5]\d(?::?(?:[0-5]\d|60))?)?(?:[.,]\d+)?`;
const END_OF_DAY = '24(?::?00){0,2}(?:[.,]0+)?';
const ZONE = String.raw`Z|[-+−](?:0\d|1[0-4])(?::?[0-5]\d)?`;
const DATE = new RegExp(
  String.raw`^(?<year>[-+]?\d{4,}(?=-)|\d{4})(?<dash>-?)${DAY}(?:T(?:${TIME}|${END_OF_DAY}))?(?:${ZONE})?$`,
);

export function isDate(value: string): boolean {
  const { year, month, day, week, ordinal } = DATE.exec(value)?.groups ?? {};
  if (year === undefined) return false;
  // The calendar repeats every 400 years. A day that does not exist rolls over into another month or year.
  const alike = 2400 + (Number(year) % 400);
  const dayOf = (monthIndex: number, number: number): Date => new Date(Date.UTC(alike, monthIndex, number));
  if (month) return dayOf(Number(month) - 1, Number(day)).getUTCMonth() === Number(month) - 1;
  // A week belongs to the year of its Thursday.
  const firstThursday = 1 + ((11 - dayOf(0, 1).getUTCDay()) % 7);
  return dayOf(0, week ? firstThursday + 7 * (Number(week) - 1) : Number(ordinal)).getUTCFullYear() === alike;
}
