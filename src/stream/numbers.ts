const BLOCK_BITS = 16;
const BLOCK = 1 << BLOCK_BITS;
/** In a block of 16-bit numbers, this stands for one that is kept in the map. */
const LARGE = 0xffff;

/** A list of 32-bit numbers that grows in blocks, and so is never copied. */
export class Numbers {
  private readonly blocks: Int32Array[] = [];

  set(index: number, value: number): void {
    this.blocks[index >>> BLOCK_BITS] ??= new Int32Array(BLOCK);
    this.blocks[index >>> BLOCK_BITS][index & (BLOCK - 1)] = value;
  }

  /** 0 where nothing was set. */
  get(index: number): number {
    return this.blocks[index >>> BLOCK_BITS]?.[index & (BLOCK - 1)] ?? 0;
  }
}

/** The same for counts, which take two bytes each if they are small, and none where a whole block is 0. */
export class SmallNumbers {
  private readonly blocks: Uint16Array[] = [];
  private readonly large = new Map<number, number>();

  set(index: number, value: number): void {
    if (value === 0) return;
    this.blocks[index >>> BLOCK_BITS] ??= new Uint16Array(BLOCK);
    this.blocks[index >>> BLOCK_BITS][index & (BLOCK - 1)] = Math.min(value, LARGE);
    if (value >= LARGE) this.large.set(index, value);
  }

  get(index: number): number {
    const value = this.blocks[index >>> BLOCK_BITS]?.[index & (BLOCK - 1)] ?? 0;
    return value === LARGE ? (this.large.get(index) as number) : value;
  }
}
