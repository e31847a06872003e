import { SaxesParser } from 'saxes';

/** A document as plain objects, read by an independent parser. Equal results mean equal Canonical XML. */
export function contentOf(xml) {
  const open = [{ scope: {}, children: [] }];
  const add = (node) => open.at(-1).children.push(node);
  const addText = (text) => {
    const { children } = open.at(-1);
    if (open.length === 1 || text === '') return;
    if (typeof children.at(-1) === 'string') children.push(children.pop() + text);
    else children.push(text);
  };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (comment) => add({ comment }));
  parser.on('processinginstruction', ({ target, body }) => add({ target, body }));
  parser.on('closetag', () => open.pop());
  parser.on('opentag', (tag) => {
    const scope = Object.fromEntries(Object.entries({ ...open.at(-1).scope, ...tag.ns }).filter(([, uri]) => uri));
    const plain = Object.values(tag.attributes).filter(({ name }) => !/^xmlns(:|$)/.test(name));
    const element = {
      name: tag.name,
      scope,
      attributes: Object.fromEntries(plain.map(({ name, value }) => [name, value])),
      children: [],
    };
    add(element);
    open.push(element);
  });
  parser.write(String(xml)).close();
  return open[0].children;
}
