import type { Tree } from '../tree/tree.js';
import { type Role, VOCABULARIES, type Vocabulary } from './table.js';

/** Looks up the elements of one document in the table of vocabularies. */
export class Roles {
  /** Both are by tag. */
  private readonly vocabularies: (Vocabulary | undefined)[];
  private readonly roles: (Role | undefined)[];

  constructor(private readonly tree: Tree) {
    const root = tree.name(tree.root);
    const all = Object.values(VOCABULARIES);
    const publicId = tree.prolog.entities.doctype?.parts[1] ?? '';
    const byRoot =
      all.find(({ doctype }) => doctype?.test(publicId)) ??
      all.find(({ roots }) => root.uri === '' && lists(roots, root.local));
    this.vocabularies = tree.names.map(({ uri }) =>
      uri === '' ? byRoot : all.find(({ namespace }) => namespace?.test(uri)),
    );
    this.roles = tree.names.map(({ local }, tag) => {
      const { roles = {}, otherwise } = this.vocabularies[tag] ?? {};
      return (Object.keys(roles) as Role[]).find((role) => lists(roles[role], local)) ?? otherwise;
    });
  }

  of(element: number): Role | undefined {
    const { tags, parents } = this.tree;
    const outer = this.vocabularyOf(parents[element]);
    const isData =
      outer !== this.vocabularyOf(element) && lists(outer?.holdsData, this.tree.name(parents[element]).local);
    return isData ? 'listing' : this.roles[tags[element]];
  }

  /** What a reader sees between an element's children. */
  joinerIn(element: number): string | undefined {
    const { joiners = {} } = this.vocabularyOf(element) ?? {};
    return Object.keys(joiners).find((joiner) => lists(joiners[joiner], this.tree.name(element).local));
  }

  vocabularyOf(element: number): Vocabulary | undefined {
    return this.vocabularies[this.tree.tags[element]];
  }
}

function lists(names: string | undefined, local: string): boolean {
  return names?.split(/\s+/).includes(local) ?? false;
}
