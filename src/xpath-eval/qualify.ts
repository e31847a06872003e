import { NCNAME } from '../xml/names.js';

/**
 * Rewrites each name that tests for elements and has no prefix. Whether a word is a name or an operator follows from
 * the token before it, as in section 3.7 of XPath 1.0.
 */
export function withElementNames(xpath: string, rewrite: (local: string) => string): string {
  const token = `"[^"]*"|'[^']*'|\\d+|(${NCNAME})(:(?:${NCNAME}|\\*)|\\s*::|\\s*\\()?|\\S`;
  let previous = '(';
  return xpath.replace(new RegExp(token, 'gu'), (found, name?: string, after?: string) => {
    const expectsOperand = /(?:[@([,/|+=<>$-]|::)$/.test(previous);
    const isElement = name && !after && expectsOperand && !/^([@$]|(attribute|namespace)\s*::)$/.test(previous);
    const isOperator = !expectsOperand && (name !== undefined || found === '*');
    previous = isOperator || after?.endsWith('(') ? '(' : name && !after?.endsWith('::') ? 'name' : found;
    return isElement ? rewrite(name) : found;
  });
}
