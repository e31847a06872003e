// What the mended engine calls: see fontoxpath.js. These functions know values, and nothing of the engine.

const DAY = 86_400_000;

/** Milliseconds since 1970. `Date.UTC` would move the years 0 to 99 into the 1900s. */
function instant(year, month, day, hours = 0, minutes = 0, seconds = 0) {
  return new Date(0).setUTCFullYear(year, month, day) + 1000 * (3600 * hours + 60 * minutes + seconds);
}

/** Whether the day in a date, or in a month and day, exists. Leap years repeat every 400. */
function dayExists(text) {
  const [, year = '2000', month, day] = /^(?:(-?\d+)|-)-(\d\d)-(\d\d)/.exec(text) ?? [];
  return day === undefined || new Date(instant(2000 + (year.slice(-4) % 400), month - 1, day)).getUTCDate() === Number(day);
}

/** 24:00:00 as the start of the next day. */
function withoutHour24(text) {
  return text.replace(/^(?:(-?\d+)-(\d\d)-(\d\d)T)?24(?=:00:00)/, (_, year, month, day) => {
    if (year === undefined) return '00';
    return new Date(instant(Number(year), month - 1, Number(day)) + DAY).toISOString().replace(/^\+?(-?)0{0,2}(\d{4,}-.*T00).*/, '$1$2');
  });
}

/** Without the noise that adding in binary leaves in the last digits. `whole` is the sum that it was part of. */
function tidySeconds(seconds, whole = seconds) {
  const places = 15 - String(Math.trunc(Math.abs(whole))).length;
  return Number(seconds.toFixed(Math.max(0, Math.min(12, places))));
}

function withoutExponent(number) {
  const [, sign, lead, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e-(.+)$/.exec(String(number)) ?? [];
  return exponent === undefined ? String(number) : `${sign}0.${'0'.repeat(exponent - 1)}${lead}${rest}`;
}

function exact(number) {
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER) throw new Error('FOAR0002: past 2^53, only an xs:double can hold a number');
  return number;
}

function decimalText(number) {
  return withoutExponent(exact(number));
}

function doubleText(number) {
  const size = Math.abs(number);
  if (size === 0 || (size >= 1e-6 && size < 1e6)) return withoutExponent(number);
  return number.toExponential().replace(/^(-?\d)e/, '$1.0e').replace(/e\+?/, 'E');
}

module.exports = { instant, dayExists, withoutHour24, tidySeconds, exact, decimalText, doubleText };
