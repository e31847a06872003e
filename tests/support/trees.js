// Small trees of elements with three names, and a brute-force count of the relations that can be retained.

/** A seeded generator of whole numbers below a bound. */
export function randomBelow(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export const nodesOf = (node) => [node, ...node.children.flatMap(nodesOf)];

export function xmlOf({ name, text, children }) {
  return text ?? `<${name}>${children.map(xmlOf).join('')}</${name}>`;
}

export function randomTree(size, below) {
  const nodes = [];
  while (nodes.length < size) {
    const node = { name: 'abc'[below(3)], children: [] };
    nodes[below(nodes.length)]?.children.push(node);
    nodes.push(node);
  }
  return nodes[0];
}

/** Tries every assignment. `related` gives the nodes that one is related to. */
export function mostRetained(before, after, related) {
  const [olds, news] = [nodesOf(before), nodesOf(after)];
  const partners = new Map();
  const taken = new Set();
  const from = (index) => {
    if (index === olds.length) {
      const kept = (a) => related(a).filter((b) => related(partners.get(a)).includes(partners.get(b))).length;
      return olds.reduce((sum, a) => sum + (partners.get(a) ? kept(a) : 0), 0);
    }
    partners.set(olds[index], undefined);
    let best = from(index + 1);
    for (const fresh of news.filter((each) => each.name === olds[index].name && !taken.has(each))) {
      partners.set(olds[index], fresh);
      taken.add(fresh);
      best = Math.max(best, from(index + 1));
      taken.delete(fresh);
    }
    return best;
  };
  return from(0);
}

/** A tree of 10 to 20 nodes, and a copy after one to four edits. With `withText`, most leaves hold a word. */
export function editedPair(seed, withText) {
  const below = randomBelow(seed * 7919 + 1);
  const word = () => ({ text: `w${below(6)}`, children: [] });
  const size = 10 + below(11);
  const before = randomTree(withText ? Math.ceil(size * 0.7) : size, below);
  for (const leaf of nodesOf(before).filter(({ children }) => withText && children.length === 0)) {
    if (nodesOf(before).length < size) leaf.children.push(word());
  }
  const after = structuredClone(before);
  const anyElement = () => {
    const elements = nodesOf(after).filter(({ name }) => name);
    return elements[below(elements.length)];
  };
  for (let left = 1 + below(4); left > 0; ) {
    const element = anyElement();
    const at = below(element.children.length);
    const child = element.children[at];
    const kind = below(5);
    if (kind > 1 && !child) continue;
    left--;
    if (kind === 0) element.children.splice(at, 0, randomTree(1 + below(2), below));
    else if (kind === 1) element.name = 'abc'[('abc'.indexOf(element.name) + 1) % 3];
    else if (child.text) Object.assign(child, word());
    else if (kind === 2) element.children.splice(at, 1, ...child.children.filter(({ name }) => name));
    else {
      element.children.splice(at, 1);
      const { children } = anyElement();
      children.splice(below(children.length + 1), 0, child);
    }
  }
  return [xmlOf(before), xmlOf(after)];
}
