import { cases } from './cases.js';

const adjust = (type, value, zone) =>
  `adjust-${type}-to-timezone(xs:${type}("${value}"), ${zone ? `xs:dayTimeDuration("${zone}")` : '()'})`;

cases('time zones', [
  [adjust('dateTime', '2002-03-07T10:00:00', '-PT10H'), '2002-03-07T10:00:00-10:00'],
  [adjust('dateTime', '2002-03-07T10:00:00-07:00', 'PT10H'), '2002-03-08T03:00:00+10:00'],
  [adjust('dateTime', '2002-03-07T00:00:00.5+01:00', '-PT8H'), '2002-03-06T15:00:00.5-08:00'],
  [adjust('dateTime', '0050-03-07T10:00:00-07:00'), '0050-03-07T10:00:00'],
  [adjust('date', '2002-03-07-07:00', '-PT10H'), '2002-03-06-10:00'],
  [adjust('time', '10:00:00-07:00', 'PT10H'), '03:00:00+10:00'],
  ['adjust-time-to-timezone(xs:time("10:00:00-07:00")) ! (., hours-from-time(.))', '17:00:00Z', 17],
  ['adjust-date-to-timezone(())'],
  [adjust('time', '10:00:00', 'PT15H'), /FODT0003/],
]);

cases('adding durations to dates', [
  ['xs:dateTime("2000-10-30T11:12:00") + xs:yearMonthDuration("P1Y2M")', '2001-12-30T11:12:00'],
  ['xs:dateTime("2000-10-30T11:12:00") - xs:dayTimeDuration("P3DT1H15M")', '2000-10-27T09:57:00'],
  ['xs:date("2000-10-31-05:00") - xs:yearMonthDuration("P1Y1M")', '1999-09-30-05:00'],
  ['("2002-01-30", "2002-02-28") ! (xs:date(.) + xs:yearMonthDuration("P1M"))', '2002-02-28', '2002-03-28'],
  ['xs:dayTimeDuration("P70D") + xs:date("2002-12-31")', '2003-03-11'],
  ['xs:date("2004-10-30Z") + xs:dayTimeDuration("P2DT2H30M0S")', '2004-11-01Z'],
  ['xs:time("00:00:00.25") - xs:dayTimeDuration("PT0.5S")', '23:59:59.75'],
  ['xs:date("2000-10-30") - xs:date("1999-11-28"), () + xs:dayTimeDuration("P1D")', 'P337D'],
  ['xs:dayTimeDuration("P1D") + xs:dayTimeDuration("PT1H"), count(/r) + count(/r)', 'P1DT1H', 2],
  ['xs:time("10:00:00") + xs:yearMonthDuration("P1M")', /XPTY0004/],
]);

cases('IETF dates', [
  ...Object.entries({
    'Wed, 06 Jun 1994 07:29:35 GMT': '1994-06-06T07:29:35Z',
    'Wed, 6 Jun 94 07:29:35 GMT': '1994-06-06T07:29:35Z',
    'Wed Jun 06 11:54:45 EST 2013': '2013-06-06T11:54:45-05:00',
    'Sunday, 06-Nov-94 08:49:37 GMT': '1994-11-06T08:49:37Z',
    'Wed, 6 Jun 94 07:29:35 +0500': '1994-06-06T07:29:35+05:00',
    '31 dec 1999 24:00 -530 (EST)': '2000-01-01T00:00:00-05:30',
    '1 Jan 2000 1:02 -05': '2000-01-01T01:02:00-05:00',
    '30 Feb 2000 10:00': /FORG0010/,
    '2000-01-01': /FORG0010/,
  }).map(([text, expected]) => [`parse-ietf-date("${text}")`, expected]),
]);

const pictures = (type, value, expected) =>
  Object.entries(expected).map(([picture, text]) => [`format-${type}(xs:${type}("${value}"), "${picture}")`, text]);

cases('formatting dates and times', [
  ...pictures('date', '2002-12-31', {
    '[Y0001]-[M01]-[D01]': '2002-12-31',
    '[D1] [MI] [Y]': '31 XII 2002',
    '[D1o] [MNn], [Y]': '31st December, 2002',
    '[D01] [MN,*-3] [Y0001]': '31 DEC 2002',
    '[FNn] [F] [F1] [d] [W] [w]': 'Tuesday tuesday 2 365 1 1',
    '[[[Y01]]] [Y,2-2] [Y9,999,*] [M,3] [EN][Z]': '[02] 02 2,002 012 AD',
    '[YWw], [Dwo]': 'Two Thousand and Two, thirty-first',
    '[H]': /FOFD1350/,
    '[Q]': /FOFD1340/,
    '[Y': /FOFD1340/,
    '[Y,3-2]': /FOFD1340/,
  }),
  ...pictures('time', '15:58:45.762+02:00', {
    '[h]:[m01] [PN]': '3:58 PM',
    '[h]:[m01]:[s01] [Pn]': '3:58:45 pm',
    '[H01]:[m01]:[s01].[f001]': '15:58:45.762',
    '[f] [f01] [f0001] [f,1-1] [f0###]': '762 76 7620 7 762',
    '[Z] [Z0] [Z0:00] [Z0000] [ZZ] [z]': '+02:00 +2 +2:00 +0200 B GMT+02:00',
    '[ZN]': /FOFD1340/,
    '[Y]': /FOFD1350/,
  }),
  ...pictures('time', '00:00:00-05:30', { '[h] [f] [Z0] [ZZ] [Z000]': '12 0 -5:30 -05:30 -530' }),
  ...pictures('dateTime', '2002-12-31T15:58:45Z', {
    '[h].[m01][Pn] on [FNn], [D1o] [MNn]': '3.58pm on Tuesday, 31st December',
    '[Z00:00t] [Z]': 'Z +00:00',
  }),
  ['format-date(xs:date("2002-12-31"), "[D] [MNn], [Y]", "de", (), ()), format-date((), "[Y]")', '31 Dezember, 2002'],
  ['format-date(xs:date("2002-12-31"), "[Dwo]", "de", (), ())', /not supported/],
  ['format-date(xs:date("2002-12-31"), "[Y]", (), "AH", ())', /not supported/],
  ['format-date(xs:date("2002-12-31"), "[Y]", (), (), "us")', /not supported/],
]);
