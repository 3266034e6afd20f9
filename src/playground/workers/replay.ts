import { Execution, type ExecutionOptions } from "../../model/run/execution.js";
import type { Move } from "../../model/run/moves.js";
import type { StepEvent } from "../../model/run/step-event.js";
import type { Lock } from "./lock.js";

export const runOptions = ({ options, setup }: Lock): ExecutionOptions => ({
  ...options,
  counterLimit: setup.counterLimit,
});

/** An execution that can be put at any schedule. Going on is cheap; anything else starts again. */
export class Replay {
  execution!: Execution;
  events: StepEvent[] = [];
  /** In a challenge: the state before each step, and after the last. */
  states: string[] = [];

  constructor(
    private readonly lock: Lock,
    private readonly stacks = false,
  ) {
    this.restart();
  }

  follow(schedule: readonly Move[]): this {
    const taken = this.execution.schedule;
    if (JSON.stringify(taken) !== JSON.stringify(schedule.slice(0, taken.length))) this.restart();
    for (const move of schedule.slice(this.events.length)) {
      this.events.push(this.execution.step(move));
      if (this.lock.setup.challenge !== undefined) this.states.push(this.execution.stateKey());
    }
    return this;
  }

  private restart(): void {
    this.execution = new Execution(this.lock.algorithm, { ...runOptions(this.lock), stacks: this.stacks });
    this.events = [];
    this.states = [this.execution.stateKey()];
  }
}
