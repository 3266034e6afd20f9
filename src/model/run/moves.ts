/**
 * What the scheduler may decide within a step. `go-on` declines a question so that a later one can be accepted. The last
 * three are a step by themselves; `flush` writes the oldest store in the thread's buffer to memory.
 */
export type Choice = "go-on" | "give-up" | "end-turn" | "crash" | "stall" | "flush";

/** One step of one thread. */
export interface Move {
  readonly thread: number;
  /** For an idle thread: the session that it asks for. Default: the first that it may. */
  readonly session?: number;
  /** Answers to the questions that come up in this step, in order. Those left out are `go-on`. */
  readonly choices?: readonly Choice[];
}

/** Plain JSON. A number stands for `{ thread }`. */
export type Schedule = readonly (Move | number)[];

/** Asked whenever a thread could give up, or find that its turn is over. True makes it so. */
export type Decide = (question: "give-up" | "end-turn") => boolean;

export function toMove(move: Move | number): Move {
  return typeof move === "number" ? { thread: move } : move;
}

/** The shortest way to write a move. */
export function moveOf(thread: number, session: number | undefined, choices: readonly Choice[]): Move {
  const needed = choices.slice(0, choices.findLastIndex((choice) => choice !== "go-on") + 1);
  return { thread, ...(session !== undefined && { session }), ...(needed.length > 0 && { choices: needed }) };
}

/** Answers from `script`, and notes in `made` what was answered. */
export function following(script: readonly Choice[], made: Choice[]): Decide {
  return (question) => {
    const accepted = script[made.length] === question;
    made.push(accepted ? question : "go-on");
    return accepted;
  };
}

/** Runs `attempt` once for each way of answering its questions, the one that declines them all first. */
export function everyWay<Result>(attempt: (decide: Decide) => Result): { result: Result; choices: Choice[] }[] {
  const ways: { result: Result; choices: Choice[] }[] = [];
  const scripts: Choice[][] = [[]];
  for (const script of scripts) {
    const choices: Choice[] = [];
    const decide = following(script, choices);
    const result = attempt((question) => {
      if (choices.length >= script.length) scripts.push([...choices, question]);
      return decide(question);
    });
    ways.push({ result, choices });
  }
  return ways;
}
