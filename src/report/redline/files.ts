import { compare } from '../../diff/compare.js';
import { wholeOf } from '../../diff/pick/pick.js';
import { read } from '../../xml/parse/read.js';
import { type FileOutcome, ofWholeFile, sectionFor, statusOf } from '../files.js';
import { type PageOptions, pageOfMany, pageOfOne, type Section } from '../pages/page.js';
import { plural } from '../view.js';
import { redlineOfOffice } from './office.js';
import { redlineOf } from './redline.js';

/** The redline of folders or archives. The parts of a docx or odt file make one section, or for two such files the page. */
export function redlineOfFiles(outcomes: Iterable<FileOutcome>, options: PageOptions): string {
  const sections: Section[] = [];
  let changed = 0;
  for (const group of byArchive(outcomes)) {
    const [{ archive }] = group;
    const whole = archive && redlineOfOffice(archive, group);
    if (whole && archive.path === '') return pageOfOne(whole, options);
    const differing = group.filter(statusOf).length;
    changed += whole ? Math.min(1, differing) : differing;
    if (whole) {
      const rows = whole.showsChanges ? whole.rows : undefined;
      sections.push({ ...whole, name: archive.path.slice(0, -1), status: differing > 0 ? 'changed' : 'equal', rows });
    } else sections.push(...group.map(sectionOf));
  }
  return pageOfMany(changed === 0 ? 'no changes' : `changes in ${plural(changed, 'file')}`, sections, options);
}

/** The parts of one archive together, and any other file alone. */
function* byArchive(outcomes: Iterable<FileOutcome>): Generator<FileOutcome[]> {
  const group: FileOutcome[] = [];
  for (const outcome of outcomes) {
    if (group.length > 0 && !(outcome.archive && outcome.archive === group[0].archive)) yield group.splice(0);
    group.push(outcome);
  }
  if (group.length > 0) yield group;
}

function sectionOf(outcome: FileOutcome): Section {
  const whole = ofWholeFile(outcome, (text, isAdded) => {
    const [none, all] = ['<r/>', String(text)].map((xml) => read(xml, 'file', {}));
    return isAdded ? compare(none, all, {}) : compare(all, none, {});
  });
  const comparison = outcome.status === 'changed' ? outcome.comparison : whole;
  if (!comparison) return sectionFor(outcome);
  const { rows, outcome: words, remarks, showsChanges } = redlineOf(wholeOf(comparison));
  const section = sectionFor(outcome, showsChanges ? rows : undefined);
  return whole ? section : { ...section, outcome: words, remarks: [...section.remarks, ...remarks] };
}
