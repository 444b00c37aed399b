// Reads the routes of Nest controllers from their decorators, so that the OpenAPI document cannot miss one.
import { Described, Needs, type RouteDescription } from '@bmsc/http';
import type { Permission } from '@bmsc/model';
import { RequestMethod, type Type } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import { MetadataScanner, Reflector } from '@nestjs/core';
import { operationId } from './operation-id';

export interface Route {
  id: string;
  tag: string;
  method: string;
  /** With its parameters in braces. */
  path: string;
  status: number;
  needs: Permission | 'nothing';
  description?: RouteDescription;
  /** Where it is served, if not on the control port. */
  server?: { url: string; description: string };
}

const withBraces = (path: string): string =>
  `/${path.split('/').filter(Boolean).join('/')}`.replace(/[:*](\w+)/g, '{$1}');

export function routesOf(controller: Type): Route[] {
  const reflector = new Reflector();
  const prototype = controller.prototype as Record<string, () => unknown>;
  const tag = controller.name.replace(/Controller$/, '');
  const pathsOf = (target: Type | (() => unknown)): string[] => [reflector.get<string>(PATH_METADATA, target)].flat();
  return new MetadataScanner().getAllMethodNames(prototype).flatMap((name) => {
    const handler = prototype[name];
    const method = reflector.get<RequestMethod | undefined>(METHOD_METADATA, handler);
    if (method === undefined) return [];
    const paths = pathsOf(controller).flatMap((root) => pathsOf(handler).map((rest) => `${root}/${rest}`));
    const verb = RequestMethod[method].toLowerCase();
    const description = reflector.get<RouteDescription | undefined>(Described, handler);
    return paths.map(withBraces).map((path) => ({
      id: operationId(verb, path, Array.isArray(description?.answer)),
      tag,
      method: verb,
      path,
      status:
        reflector.get<number | undefined>(HTTP_CODE_METADATA, handler) ?? (method === RequestMethod.POST ? 201 : 200),
      needs: reflector.getAllAndOverride(Needs, [handler, controller]),
      description,
    }));
  });
}
