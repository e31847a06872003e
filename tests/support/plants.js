// Generated documents, and edits that can be replayed on any version of one. Every node has a `uid`, so the right merge
// of two edits is known without any matching: it is what making both gives.

/** Thrown by an edit whose node another edit has removed or changed. */
export class Clash extends Error {}

export function gardener(random) {
  let uids = 0;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const word = () => Array.from({ length: 4 }, () => pick('bdfgklmnprstv') + pick('aeiou')).join('');
  const sentence = () => `${Array.from({ length: 7 }, word).join(' ')}.`;
  const node = (name, attributes = {}, content = []) => ({ uid: uids++, name, attributes, content });
  const field = (name, text = word()) => node(name, {}, text);
  const makeRecord = pick([
    () => node('item', { id: word(), colour: word(), size: word() }),
    () => node('package', { Include: word(), channel: word() }, [field('note'), field('owner')]),
    () => node('dependency', {}, [field('group'), field('artifact'), field('scope', `${word()} ${word()}`)]),
    () => node('p', {}, `${sentence()} ${sentence()}`),
  ]);
  const group = () => node('group', { name: word() }, Array.from({ length: 5 }, makeRecord));
  const document = node('root', {}, [group(), group()]);
  const [{ content: list }, elsewhere] = document.content;

  const setValue = (record) => {
    const [holder, value] = [Array.isArray(record.content) ? (record.content.at(-1) ?? record) : record, word()];
    const name = typeof holder.content === 'string' ? undefined : Object.keys(holder.attributes).at(-1);
    const current = (each) => (name ? each.attributes[name] : each.content);
    return (tree) => {
      const { found } = locate(tree, holder);
      if (current(found) !== current(holder)) throw new Clash();
      if (name) found.attributes[name] = value;
      else found.content = found.content.replace(/\w+/, value);
    };
  };
  const moveTo = (record, target) => (tree) => {
    const moved = take(tree, record);
    if ((moved.movedTo ?? target.uid) !== target.uid) throw new Clash();
    put(tree, { ...moved, movedTo: target.uid }, target, 1);
  };
  const replaceBy = (record, fresh) => (tree) => {
    const { found } = locate(tree, record);
    if (printed(found) !== printed(record) || 'movedTo' in found) throw new Clash();
    if (fresh) put(tree, structuredClone(fresh), record, 0);
    take(tree, record);
  };
  const edits = {
    edit: setValue,
    addAttribute(record) {
      const [name, value] = [word(), word()];
      return (tree) => Object.assign(locate(tree, record).found.attributes, { [name]: value });
    },
    remove: (record) => replaceBy(record),
    replace: (record) => replaceBy(record, makeRecord()),
    commentOut: (record) => replaceBy(record, { uid: uids++, comment: printed(record) }),
    insert(record) {
      const [fresh, offset] = [makeRecord(), pick([0, 1])];
      return (tree) => put(tree, structuredClone(fresh), record, offset);
    },
    move: (record) => moveTo(record, list[(list.indexOf(record) + 3) % list.length]),
    moveAcross: (record) => moveTo(record, pick(elsewhere.content)),
    moveAndEdit(record) {
      const steps = [setValue(record), edits.moveAcross(record)];
      return (tree) => steps.map((step) => step(tree));
    },
    wrap(record) {
      const wrapper = node(word());
      return (tree) => {
        const own = structuredClone(wrapper);
        put(tree, own, record, 0);
        own.content.push(take(tree, record));
      };
    },
    sort: () => (tree) => tree.content[0].content.sort((a, b) => (printed(a) < printed(b) ? -1 : 1)),
    split(record) {
      const [fresh, text] = [node(record.name), record.content];
      if (typeof text !== 'string') return setValue(record);
      return (tree) => {
        const { found } = locate(tree, record);
        const [first, second] = found.content.split(/(?<=\.) /);
        if (second === undefined) throw new Clash();
        found.content = first;
        put(tree, { ...fresh, content: second }, record, 1);
      };
    },
  };
  const at = 1 + Math.floor(random() * 3);
  const names = [pick(Object.keys(edits)), pick(Object.keys(edits))];
  const records = [list[at], list[at + pick([0, 0, -1, 1])]];
  return { document, names, edits: names.map((name, side) => edits[name](records[side])) };
}

function locate(tree, { uid }) {
  const search = (parent) =>
    (Array.isArray(parent.content) ? parent.content : []).flatMap((found, at) =>
      found.uid === uid ? { found, siblings: parent.content, at } : search(found),
    );
  const [place] = search(tree);
  if (!place) throw new Clash();
  return place;
}

function take(tree, node) {
  const { siblings, at } = locate(tree, node);
  return siblings.splice(at, 1)[0];
}

function put(tree, node, neighbour, offset) {
  const { siblings, at } = locate(tree, neighbour);
  siblings.splice(at + offset, 0, node);
}

export function printed({ name, attributes, content, comment }) {
  if (comment) return `<!--${comment}-->`;
  const head = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  const inner = typeof content === 'string' ? content : content.map((child) => `\n${printed(child)}`).join('');
  return `<${name}${head.join('')}>${inner}</${name}>`;
}

export function after(document, ...edits) {
  const tree = structuredClone(document);
  for (const edit of edits) edit(tree);
  return printed(tree);
}
