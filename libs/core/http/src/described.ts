// What a route of the control port says of itself in /openapi.json.
import { Reflector } from '@nestjs/core';
import type { z } from 'zod';

/** A schema in brackets stands for a list of such resources. */
export type Shape = z.ZodType | [z.ZodType];

/** The method, path, status and permission come from the route's other decorators. */
export interface RouteDescription {
  summary: string;
  /** A JSON body. */
  body?: z.ZodType;
  /** Its media type, if not application/json. Without `body`, the body is bytes. */
  bodyType?: string;
  /** The body that the page at /docs offers; by default an empty one. */
  example?: object;
  /** A body that is a form, or else JSON. */
  form?: z.ZodType;
  query?: z.ZodType;
  /** Request headers, each with its meaning. */
  headers?: Record<string, string>;
  /** The JSON of a success, or the media type of an answer that is not JSON. */
  answer?: Shape | string;
  /** Further statuses that have the same answer. */
  also?: number[];
  /** The JSON of a refusal, where that is not problem details. */
  refusal?: z.ZodType;
  /** The problem details, where they are not those of xMB. */
  problem?: z.ZodType;
}

export const Described = Reflector.createDecorator<RouteDescription>();
