// Validates a body or a query against its schema before the route sees it.
import { read } from '@bmsc/model';
import type { PipeTransform } from '@nestjs/common';
import type { z } from 'zod';

export class SchemaPipe<Value> implements PipeTransform<unknown, Value> {
  constructor(private readonly schema: z.ZodType<Value>) {}

  /** An empty body counts as an empty object. */
  transform(value: unknown): Value {
    return read(this.schema, value === undefined ? {} : value);
  }
}
