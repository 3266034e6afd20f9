import { Execution } from "../model/run/execution.js";
import type { Move } from "../model/run/moves.js";
import type { StepEvent } from "../model/run/step-event.js";
import { algorithmOf, executionOptions, type Setup } from "./scene.js";

/** An execution that can be put at any schedule. Going on is cheap; anything else starts again. */
export class Replay {
  execution: Execution;
  events: readonly StepEvent[] = [];
  private taken: readonly Move[] = [];

  constructor(
    private readonly setup: Setup,
    private readonly stacks: boolean,
  ) {
    this.execution = this.start();
  }

  follow(schedule: readonly Move[]): this {
    if (this.taken.some((move, index) => move !== schedule[index])) {
      this.execution = this.start();
      this.events = [];
    }
    const added = this.execution.run(schedule.slice(this.events.length));
    if (added.length > 0) this.events = [...this.events, ...added];
    this.taken = schedule;
    return this;
  }

  private start(): Execution {
    return new Execution(algorithmOf(this.setup), { ...executionOptions(this.setup), stacks: this.stacks });
  }
}
