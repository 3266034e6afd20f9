import { Condition, Mutex } from "group-mutex";

const [lock, notFull, notEmpty] = [new Mutex(), new Condition(), new Condition()];
const buffer = [];

const put = (item) =>
  lock.run(async (hold) => {
    while (buffer.length === 2) await notFull.wait(hold);
    buffer.push(item);
    notEmpty.notifyOne();
  });

const take = () =>
  lock.run(async (hold) => {
    while (buffer.length === 0) await notEmpty.wait(hold);
    notFull.notifyOne();
    return buffer.shift();
  });

const items = [1, 2, 3, 4, 5];
const [taken] = await Promise.all([Promise.all(items.map(take)), ...items.map(put)]);
console.log(taken.sort()); // [ 1, 2, 3, 4, 5 ]
