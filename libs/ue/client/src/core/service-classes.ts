// Lists of service classes, in which `''` stands for the services without a class, and `'*'` for all.
import type { ReceivedService } from '@bmsc/announcement';

export const admits = (classes: string[], { serviceClass = '' }: ReceivedService): boolean =>
  classes.includes('*') || classes.includes(serviceClass);

export const isClassList = (list: unknown): list is string[] =>
  Array.isArray(list) && list.every((entry) => typeof entry === 'string');
