export const mutexes = [] as const;
