import { query } from 'xupdiff';

/** A conflict with `labels`: for each side, its value in words that a user can choose by. */
export function withLabels(conflict, versions) {
  const labelOf = (side) => {
    const value = conflict[side];
    if (value === null) return '(removed)';
    if (conflict.kind !== 'move' && conflict.kind !== 'cycle') return value;
    // A move is given as the node's new path, and an order as the steps to the children in the base.
    if (value.startsWith('/')) return placeOf(versions[side], value);
    if (!/^([^\s<[]+\[\d+\] ?)+$/.test(value)) return value;
    const nameOfStep = (step) => nameOf(versions.base, `${conflict.path}/${step}`);
    return `in the order ${value.split(' ').map(nameOfStep).join(', ')}`;
  };
  return { ...conflict, labels: { ours: labelOf('ours'), theirs: labelOf('theirs') } };
}

function placeOf(document, path) {
  const previous = nameOf(document, `${path}/preceding-sibling::*[1]`);
  return `in ${nameOf(document, `${path}/..`)}, ${previous ? `after ${previous}` : 'first'}`;
}

/** A node's name and its first value, such as `item W-210`. */
function nameOf(document, path) {
  const first = `(${path}/@* | ${path}/descendant-or-self::text()[normalize-space()])[1]`;
  const xpath = `normalize-space(concat(local-name(${path}), ' ', substring(${first}, 1, 40)))`;
  return query(document, xpath, { anyNamespace: true })[0];
}
