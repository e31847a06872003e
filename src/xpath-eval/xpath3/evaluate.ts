import type { XmlNode } from '../../xml/node.js';
import type { Environment, Item } from '../environment.js';

export function evaluateXPath3(_expression: string, _context: XmlNode, _environment: Environment): Item[] {
  throw new Error('XPath 3.1 is not available yet');
}
