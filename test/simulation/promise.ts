/** As much of `Promise` as the library uses, whose reactions go to `enqueue`: each simulated thread has its own queue. */
export function promiseOn(enqueue) {
  return class Deferred {
    outcome = undefined;
    reactions = [];

    constructor(executor) {
      let isResolved = false;
      const once = (act) => (value) => {
        if (isResolved) return;
        isResolved = true;
        act(value);
      };
      const fail = (value) => this.settle({ isRejected: true, value });
      const adopt = (value) =>
        typeof value?.then === "function" ? enqueue(() => value.then(adopt, fail)) : this.settle({ value });
      try {
        executor(once(adopt), once(fail));
      } catch (error) {
        once(fail)(error);
      }
    }

    static resolve = (value) => (value instanceof Deferred ? value : new Deferred((resolve) => resolve(value)));
    static reject = (reason) => new Deferred((_, reject) => reject(reason));

    settle(outcome) {
      this.outcome = outcome;
      for (const reaction of this.reactions.splice(0)) enqueue(reaction);
      if (outcome.isRejected) enqueue(() => this.isHandled || enqueue(() => this.reportIfUnhandled()));
    }

    reportIfUnhandled(patience = 8) {
      if (this.isHandled) return;
      if (patience === 0) throw this.outcome.value;
      enqueue(() => this.reportIfUnhandled(patience - 1));
    }

    // biome-ignore lint/suspicious/noThenProperty: it is a promise
    then(onValue, onReason) {
      this.isHandled = true;
      return new Deferred((resolve, reject) => {
        const react = () => {
          const { isRejected, value } = this.outcome;
          const handler = isRejected ? onReason : onValue;
          try {
            if (handler) resolve(handler(value));
            else (isRejected ? reject : resolve)(value);
          } catch (error) {
            reject(error);
          }
        };
        if (this.outcome) enqueue(react);
        else this.reactions.push(react);
      });
    }

    finally(act) {
      const andThen = (end) => Deferred.resolve(act()).then(end);
      return this.then(
        (value) => andThen(() => value),
        (reason) => andThen(() => Deferred.reject(reason)),
      );
    }
  };
}
