// What the kernel asks of its host, which is JavaScript. Places are offsets in the source. A name is the number that it
// got when it first occurred, and a scope is the number that the host gave it.

/** Says what a new name is: `IS_NAME`, `HAS_PREFIX` and `DECLARES`. */
export declare function newName(start: i32, stop: i32): i32;

/** The tag of a name in a scope. The scope -1 is for an attribute without a prefix. */
export declare function tagOf(name: i32, scope: i32, at: i32): i32;
export declare function tagOfTarget(name: i32, at: i32): i32;
export declare function hashOfTag(tag: i32): i32;

/** Notes a declaration of the start tag that is being read. */
export declare function declaration(name: i32, start: i32, stop: i32): void;
/** Notes the name of one of its attributes, if the DOCTYPE may declare prefixes. */
export declare function attributeName(name: i32): void;
/** The scope inside that tag, perhaps with `FROM_DOCTYPE`. */
export declare function scopeIn(outer: i32, name: i32, depth: i32, at: i32): i32;
export declare function hashOfScope(scope: i32): i32;

/** Fails if the start tag at `element` has had an attribute with the expanded name of this one. */
export declare function checkUnique(tag: i32, at: i32, element: i32): void;

/** Checks a value that `decode` cannot, such as one with an entity, and returns its flags. */
export declare function resolve(kind: i32, start: i32, stop: i32): i32;
export declare function hashOfResolved(): i32;

/** Throws. `since` is where the open element starts. */
export declare function fail(fault: i32, at: i32, name: i32, since: i32): void;
export declare function outOfMemory(): void;

/** Takes a batch of nodes, and returns how many the next may have. `isFull` means that another node is waiting. */
export declare function takeBatch(count: i32, isFull: bool): i32;
/** Adds the nodes that are known to stand at a start tag, and returns the offset after them; 0 if none are. */
export declare function addKnown(at: i32, scope: i32, depth: i32): i32;
/** Completes an element of an earlier batch. */
export declare function closed(node: i32, end: i32, stop: i32, hash: i32, flags: i32): void;

/** Takes the first bytes of the canonical form, and then adds the item of a node unless that is 0. */
export declare function takeForm(length: i32, node: i32): void;
