// Serves the OpenAPI document, and a page to browse it that loads nothing from elsewhere.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Described, Needs } from '@bmsc/http';
import { Environment } from '@bmsc/runtime';
import { Controller, Get, Header, Res, type Type } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import type { Response } from 'express';
import { z } from 'zod';
import { writeDocument } from './document';
import { pushRoutes } from './push-routes';
import { routesOf } from './routes';

const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bmsc API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="api"></div>
<script src="/docs/swagger-ui.js"></script>
<script src="/docs/start.js"></script>
</html>
`;

const START = "SwaggerUIBundle({ url: '/openapi.json', dom_id: '#api', deepLinking: true, validatorUrl: null });\n";

/** With a root of its own, the file is served even when we are installed below a hidden folder. */
function sendSwaggerFile(response: Response, name: string): void {
  response.sendFile(name, { root: join(dirname(require.resolve('#package')), 'dist/apps/swagger-ui') });
}

@Controller()
@Needs('nothing')
export class OpenApiController {
  private written?: object;

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly environment: Environment,
  ) {}

  @Get('openapi.json')
  @Described({ summary: 'This document', answer: z.looseObject({ openapi: z.string() }) })
  document(): object {
    return (this.written ??= this.write());
  }

  @Get('docs')
  @Header('Content-Security-Policy', POLICY)
  @Described({ summary: 'A page to browse this document', answer: 'text/html' })
  page(): string {
    return PAGE;
  }

  @Get('docs/start.js')
  @Header('Content-Type', 'text/javascript')
  @Described({ summary: "The page's settings", answer: 'text/javascript' })
  start(): string {
    return START;
  }

  @Get('docs/swagger-ui.js')
  @Described({ summary: "The page's script", answer: 'text/javascript' })
  script(@Res() response: Response): void {
    sendSwaggerFile(response, 'swagger-ui-bundle.js');
  }

  @Get('docs/swagger-ui.css')
  @Described({ summary: "The page's style", answer: 'text/css' })
  style(@Res() response: Response): void {
    sendSwaggerFile(response, 'swagger-ui.css');
  }

  private write(): object {
    const { version } = JSON.parse(readFileSync(require.resolve('#package'), 'utf8')) as { version: string };
    const routes = this.discovery.getControllers().flatMap(({ metatype }) => routesOf(metatype as Type));
    return writeDocument([...routes, ...pushRoutes(this.environment.urls.ingest)], version);
  }
}
