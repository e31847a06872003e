import type { Environment } from '../environment.js';
import { type Callee, targetOf } from './calls.js';
import { implementationOf } from './catalogue.js';
import { aliasOf } from './engine.js';
import { rewritePath, sized } from './paths.js';
import { arrayOf, call, choice, letIn, node, notXPath, parse, Syntax } from './syntax.js';

/** What the engine's parser accepts beyond XPath. */
const XQUERY =
  /^(?:(?:computed\w+|element|string)Constructor|(?:delete|insert|rename|replace|transform|validate|extension|switch|typeswitch)Expr|(?:where|orderBy|groupBy)Clause|positionalVariableBinding|allowingEmpty|annotation)$/;

/**
 * Our XPath definitions, rewritten. They do not depend on the call, and their number is fixed, so the cache is bounded.
 */
const definitions = new Map<string, Syntax>();

/** Rewrites a syntax tree to avoid the engine's faults and gaps. `environment` is undefined for our own definitions. */
export function rewrite(syntax: Syntax, environment?: Environment): Syntax {
  if (XQUERY.test(syntax.kind)) throw notXPath();
  if (syntax.kind === 'typeName' || (syntax.kind === 'documentTest' && syntax.children.length > 0)) {
    // The engine would ignore this part of the test.
    throw new Error(`this kind of test is not supported (${syntax.kind})`);
  }
  const parts = syntax.children.map((child) => rewrite(child, environment));
  const [first, second] = parts;
  const operands = (): Syntax[] => parts.map((operand) => operand.children[0]);
  const named = (name: Syntax, args: Syntax[]): Syntax => invoke(targetOf(name, args.length, environment), args);
  switch (syntax.kind) {
    case 'pathExpr':
      return rewritePath(syntax.with(parts), helper);
    case 'stepExpr':
      return elementsOnly(syntax.with(parts.map((part) => testIn(syntax, part, environment))));
    case 'predicate':
    case 'predicates':
      return syntax.with(parts.map(sized));
    case 'simpleMapExpr':
      return syntax.with([first, ...parts.slice(1).map(sized)]);
    case 'unionOp':
    case 'intersectOp':
    case 'exceptOp':
      return helper(syntax.kind, ...operands().map(arrayOf));
    case 'nodeBeforeOp':
    case 'nodeAfterOp':
      return helper(syntax.kind, ...operands());
    case 'addOp':
    case 'subtractOp': {
      // Only date arithmetic needs the helper. It cannot occur in our own definitions, or with a literal as an operand.
      const isPlain = !environment || operands().some(({ kind }) => kind.endsWith('ConstantExpr'));
      return isPlain ? syntax.with(parts) : helper(syntax.kind, ...operands());
    }
    case 'functionCallExpr':
      return named(first, second.children);
    case 'arrowExpr': {
      const args = [first.children[0], ...parts[2].children];
      return second.kind === 'EQName' ? named(second, args) : dynamicCall(second, args);
    }
    case 'namedFunctionRef': {
      const target = targetOf(first, Number(second.children[0].text), environment);
      return target instanceof Syntax ? syntax.with([target, second]) : expand(target);
    }
    case 'instanceOfExpr':
      return instanceOf(first.children[0], second);
    case 'treatExpr': {
      const value = parse('$value');
      return letIn('value', first.children[0], choice(instanceOf(value, second), value, helper('mistreated')));
    }
    case 'nameTest':
    case 'QName': {
      const { prefix } = syntax.qualifier;
      // The engine would take a prefix such as `constructor` for one of its own.
      if (!prefix || !(environment?.namespace(prefix) || prefix in {})) return syntax;
      return new Syntax(syntax.kind, [], syntax.text, { prefix: aliasOf(prefix) });
    }
    case 'Wildcard':
      if (first?.kind !== 'NCName' || !environment?.namespace(first.text)) return syntax;
      return syntax.with([new Syntax('NCName', [], aliasOf(first.text)), second]);
    default:
      return syntax.with(parts);
  }
}

/** A call of one of our functions whose name starts with `x:`. */
export function helper(name: string, ...args: Syntax[]): Syntax {
  return invoke(implementationOf(`x:${name}`, args.length) as Callee, args);
}

/** On an axis that starts with the node itself, the engine lets an attribute pass a test for elements. */
function elementsOnly(step: Syntax): Syntax {
  const [axis, test, predicates] = step.children;
  if (axis.kind !== 'xpathAxis' || !axis.text.endsWith('self') || !/^(nameTest|Wildcard)$/.test(test.kind)) return step;
  return step.with([axis, test, node('predicates', parse('. instance of element()'), ...(predicates?.children ?? []))]);
}

/** Under `anyNamespace`, rewrites the element test `a` as `*:a`. Returns any other part of a step unchanged. */
function testIn(step: Syntax, part: Syntax, environment: Environment | undefined): Syntax {
  const axis = step.child('xpathAxis')?.text;
  const isBare = part.kind === 'nameTest' && !part.qualifier.prefix && part.qualifier.URI === undefined;
  if (!isBare || axis === 'attribute' || !environment?.anyNamespace) return part;
  return node('Wildcard', node('star'), new Syntax('NCName', [], part.text));
}

/** The engine has no test for `function(*)`, but knows a type of that name. */
function instanceOf(value: Syntax, type: Syntax): Syntax {
  const parts = type.children.map((part) =>
    part.kind === 'anyFunctionTest' ? new Syntax('atomicType', [], 'function(*)') : part,
  );
  return node('instanceOfExpr', node('argExpr', value), type.with(parts));
}

function invoke(target: Callee, args: Syntax[]): Syntax {
  return target instanceof Syntax ? call(target, ...args) : dynamicCall(expand(target), args);
}

function dynamicCall(callee: Syntax, args: Syntax[]): Syntax {
  return node('dynamicFunctionInvocationExpr', node('functionItem', callee), node('arguments', ...args));
}

function expand(target: Exclude<Callee, Syntax>): Syntax {
  if (typeof target !== 'string') return rewrite(parse(target.forOneCall));
  const expanded = definitions.get(target) ?? rewrite(parse(target));
  definitions.set(target, expanded);
  return expanded;
}
