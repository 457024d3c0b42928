import { formatDuration } from "@ub/text";
import type { Range } from "../model/spans";
import { formatMoment } from "../words";
import { Lane, LEAST_LABELLED_PIXELS, type Point, type Scene } from "./lane";
import type { Theme } from "./theme";

/** Bootstage's marks: each names the stretch up to the next, and has a line down through the calls. */
export class StagesLane extends Lane {
  override height = 22;

  protected paint({ profile }: Scene, theme: Theme): void {
    const engine = this.renderEngine;
    this.box(theme.shade, 0, 0, engine.width, this.height - 1);
    this.box(theme.line, 0, this.height - 1, engine.width, 1);
    for (const [i, { name }] of profile.recording.marks.entries()) {
      const { x, w } = this.place(this.stage(i));
      if (w >= LEAST_LABELLED_PIXELS) this.write(name, x + 3, 2, w - 3);
    }
  }

  override postRender(): void {
    const { parent, position } = this.renderEngine;
    parent.setCtxValue("fillStyle", this.surface.theme.accent);
    for (const { timeUs } of this.surface.scene.profile.recording.marks) {
      const x = Math.round(parent.timeToPosition(timeUs));
      if (x < 0 || x > parent.width) continue;
      parent.fillRect(x, position, 2, this.height - 1);
      parent.ctx.globalAlpha = 0.5;
      for (let y = position + this.height; y < parent.height; y += 6) parent.fillRect(x, y, 1, 3);
      parent.ctx.globalAlpha = 1;
    }
  }

  override click(point: Point): void {
    const mark = this.markAt(point);
    if (mark >= 0) this.surface.zoomTo(this.stage(mark));
  }

  override describe(point: Point): string[] | undefined {
    const { marks } = this.surface.scene.profile.recording;
    const at = this.markAt(point);
    const [mark, next] = [marks[at], marks[at + 1]];
    if (!mark) return undefined;
    const when = mark.timeUs < 0 ? "before the trace" : `at ${formatMoment(mark.timeUs)}`;
    const length = next ? [`${formatDuration(next.timeUs - mark.timeUs)} to ${next.name}`] : [];
    return [mark.name, `Bootstage mark ${when}`, ...length];
  }

  private markAt({ x }: Point): number {
    const time = this.timeAt(x + 2);
    return this.surface.scene.profile.recording.marks.findLastIndex(({ timeUs }) => timeUs <= time);
  }

  private stage(mark: number): Range {
    const { recording, calls } = this.surface.scene.profile;
    const { marks } = recording;
    return [
      Math.max(marks[mark]!.timeUs, calls.extent[0]),
      marks[mark + 1]?.timeUs ?? calls.extent[1],
    ];
  }
}
