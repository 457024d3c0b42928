import { details, ownDetails, type Subject } from "./captions";
import { changeColor, NEUTRAL_COLOR } from "./colors";
import type { Label } from "./labels";
import type { Frame } from "./layout";
import { MAX_VISIBLE_FRAMES, refuseVisibleFrames } from "./limits";

/** What a box has by its weight. In a comparison that decides its colour too. */
interface Size {
  readonly width: number;
  readonly details: string;
  readonly color: string | undefined;
}

/** Values that many boxes share. Each is made once, and a box holds its index. */
class Shared<Value> {
  readonly values: Value[] = [];
  private readonly indexes = new Map<unknown, number>();

  constructor(private readonly make: (frame: Frame) => Value) {}

  /** Frames with one `key` have one value. */
  indexOf(key: unknown, frame: Frame): number {
    const known = this.indexes.get(key);
    if (known !== undefined) return known;
    this.indexes.set(key, this.values.length);
    return this.values.push(this.make(frame)) - 1;
  }
}

/** A frame of the still picture. */
export interface Box extends Label {
  readonly depth: number;
  readonly start: number;
  readonly width: number;
  readonly details: string;
}

const NUMBERS_PER_PIECE = 1 << 14;

/** Gives the frames their words and colours, and keeps every one in a few bytes, for the script. */
export class Boxes {
  /** Those of `leastVisible` width or more. */
  readonly visible: Box[] = [];
  readonly labels: Shared<Label>;
  readonly sizes: Shared<Size>;
  /** The end of a tooltip, which gives the frame's own weight. */
  readonly endings: Shared<string>;
  private readonly pieces: string[] = [];
  private numbers: number[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly leastVisible: number,
    labelOf: (name: string) => Label,
  ) {
    this.labels = new Shared(({ name, depth }) => {
      return depth === 0 ? { name, color: NEUTRAL_COLOR } : labelOf(name);
    });
    this.sizes = new Shared((frame) => {
      const { width, total, totalBefore } = frame;
      const color = subject.compared ? changeColor((total - totalBefore) / width) : undefined;
      return { width, details: details(frame, subject), color };
    });
    this.endings = new Shared((frame) => ownDetails(frame, subject));
  }

  /** Takes the next frame. The first spans the graph, and descendants follow their frame. */
  add(frame: Frame): void {
    const { name, depth, start, width, self, total, totalBefore } = frame;
    const { compared, inverted } = this.subject;
    // The first frame is unlike any other, even one with its name.
    const label = this.labels.indexOf(depth > 0 && name, frame);
    const size = this.sizes.indexOf(compared ? `${width} ${total} ${totalBefore}` : total, frame);
    const ending = this.endings.indexOf(depth > 0 && !compared && !inverted && self, frame);
    if (this.numbers.length === NUMBERS_PER_PIECE) {
      this.pieces.push(JSON.stringify(this.numbers).slice(1, -1));
      this.numbers = [];
    }
    this.numbers.push(depth, label, size, ending);
    if (width < this.leastVisible) return;

    const shown = this.labels.values[label]!;
    const { details, color = shown.color } = this.sizes.values[size]!;
    const whole = details + this.endings.values[ending]!;
    const box = {
      name: shown.name,
      place: shown.place,
      depth,
      start,
      width,
      color,
      details: whole,
    };
    if (this.visible.push(box) > MAX_VISIBLE_FRAMES) refuseVisibleFrames();
  }

  /** A JSON array with four numbers for each box: its depth, label, size and ending. */
  packed(): string {
    return `[${[...this.pieces, this.numbers.join()].join()}]`;
  }
}
