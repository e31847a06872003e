import fc from 'fast-check';

// Lists of records, each with a name that tells the test which is which. Nothing tells the product that it is the key.

const WORDS = 'ash birch cedar elm fir hazel larch maple oak pine rowan spruce teak walnut willow yew'.split(' ');

/** How a record is written, and how it is read back. The fields come in the order name, size, note. */
export const STYLES = {
  attributes: [
    ({ name, size, note }) => `<part sku="${name}" size="${size}" note="${note}"/>`,
    /sku="(.*?)" size="(.*?)" note="(.*?)"/g,
  ],
  children: [
    ({ name, size, note }) =>
      `<part>\n    <group>shop</group>\n    <code>${name}</code>\n    <size>${size}</size>\n    <note>${note}</note>\n  </part>`,
    /<code>(.*?)<\/code>\s*<size>(.*?)<\/size>\s*<note>(.*?)<\/note>/g,
  ],
  text: [
    ({ name, size, note }) => `<entry for="${name}" size="${size}">${note}</entry>`,
    /for="(.*?)" size="(.*?)">(.*?)</g,
  ],
};

export function xmlOf({ records, wrapped }, style) {
  const lines = records.map((record) => `  ${STYLES[style][0](record)}\n`).join('');
  return `<list>\n${wrapped ? ` <box>\n${lines} </box>\n` : lines}</list>\n`;
}

export function recordsIn(xml, style) {
  return Array.from(xml.matchAll(STYLES[style][1]), ([, name, size, note]) => ({ name, size, note }));
}

const sizeOf = (number) => `${1 + (number % 5)}`;
const noteOf = (number) => `${WORDS[number % 16]} ${WORDS[(number >> 4) % 16]}`;
const recordOf = (name, number) => ({ name, size: sizeOf(number), note: noteOf(number >> 3) });

const EDITS = {
  add: (records, at, number, name) => records.toSpliced(at, 0, recordOf(name, number)),
  remove: (records, at) => records.toSpliced(at, 1),
  replace: (records, at, number, name) => records.with(at, recordOf(name, number)),
  resize: (records, at, number) => records.with(at, { ...records[at], size: sizeOf(number) }),
  annotate: (records, at, number) => records.with(at, { ...records[at], note: noteOf(number) }),
  swapValues: (records, at, number) => {
    const other = number % records.length;
    return records
      .with(at, { ...records[at], note: records[other].note })
      .with(other, { ...records[other], note: records[at].note });
  },
  reorder: (records, at, number) => records.toSpliced(at, 1).toSpliced(number % records.length, 0, records[at]),
};

/** Evenly spread, since small numbers would give every record the same values. */
const numbers = fc.noBias(fc.nat(1e6));
const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS), 'wrap'), numbers, numbers), {
  minLength: 1,
  maxLength: 3,
});

function edited(base, steps, side) {
  return steps.reduce(({ records, wrapped }, [kind, place, number], step) => {
    if (kind === 'wrap') return { records, wrapped: true };
    return { records: EDITS[kind](records, place % records.length, number, `${side}${WORDS[step]}`), wrapped };
  }, base);
}

/** A base, and two versions made from it. */
export const histories = fc
  .tuple(fc.array(numbers, { minLength: 4, maxLength: 9 }), edits, edits)
  .map(([seeds, ours, theirs]) => {
    const base = { records: seeds.map((number, at) => recordOf(`x${WORDS[at]}`, number)), wrapped: false };
    return [base, edited(base, ours, 'o'), edited(base, theirs, 't')];
  });

/** By hidden identity, the fields that combining both sides must give. Undefined where only a conflict is right. */
export function merged(base, ours, theirs) {
  const [olds, mine, other] = [base, ours, theirs].map(
    (version) => new Map(version.records.map((each) => [each.name, each])),
  );
  const records = [];
  for (const name of new Set([...mine.keys(), ...other.keys()])) {
    const [old, a, b] = [olds, mine, other].map((version) => version.get(name));
    if (!old) records.push(a ?? b);
    else if (!a || !b) {
      if (JSON.stringify(a ?? b) !== JSON.stringify(old)) return undefined;
    } else {
      const fields = Object.keys(old);
      if (fields.some((field) => new Set([old[field], a[field], b[field]]).size === 3)) return undefined;
      records.push(Object.fromEntries(fields.map((field) => [field, a[field] === old[field] ? b[field] : a[field]])));
    }
  }
  return records;
}

export const sorted = (records) => records.map((each) => JSON.stringify(each)).sort();
