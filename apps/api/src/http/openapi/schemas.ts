// The named schemas of the OpenAPI document, which become the types of a generated client.
import type { Shape } from '@bmsc/http';
import {
  areaSchema,
  bearerSchema,
  certificateSchema,
  problemDetailsSchema,
  providerSchema,
  sampleSchema,
  userSchema,
  viewerSchema,
} from '@bmsc/model';
import {
  notificationSchema,
  pushedFileSchema,
  reportSchema,
  reportSummarySchema,
  serviceRequestSchema,
  serviceSchema,
  sessionRequestSchema,
  sessionSchema,
} from '@bmsc/xmb-format';
import { z } from 'zod';
import { areaPatchSchema, providerPatchSchema, userPatchSchema } from '../../operator/patches';
import { answerSchema, membersOf, requestSchema, visit, type JsonSchema, type RequestKind } from './json-schema';
import { pascalCase } from './operation-id';

export const problemSchema = z.object({
  code: z.int().describe('The status, as TS 29.116 calls it.'),
  message: z.string().describe('The cause, as TS 29.116 calls it.'),
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  'invalid-params': z.array(z.object({ name: z.string(), reason: z.string() })),
});

/** These become components. Any other schema is written out where it is used. */
const NAMES = new Map<z.ZodType, string>([
  [serviceSchema, 'Service'],
  [serviceRequestSchema, 'Service'],
  [sessionSchema, 'Session'],
  [sessionRequestSchema, 'Session'],
  [notificationSchema, 'Notification'],
  [pushedFileSchema, 'PushedFile'],
  [reportSchema, 'Report'],
  [reportSummarySchema, 'ReportSummary'],
  [providerSchema, 'Provider'],
  [providerPatchSchema, 'Provider'],
  [userSchema, 'User'],
  [userPatchSchema, 'User'],
  [certificateSchema, 'Certificate'],
  [areaSchema, 'Area'],
  [areaPatchSchema, 'Area'],
  [bearerSchema, 'Bearer'],
  [sampleSchema, 'Sample'],
  [viewerSchema, 'Viewer'],
  [problemSchema, 'Problem'],
  [problemDetailsSchema, 'ProblemDetails'],
]);

/** So do these members of a service or a session, or their entries if they are lists. */
const NAMES_OF_MEMBERS: Partial<Record<string, string>> = {
  'consumption-reporting-configuration': 'ConsumptionReporting',
  'qoe-reporting-configuration': 'QoeMetric',
  'header-compression': 'CompressedFlow',
  'mc-extension': 'McExtension',
  'files-session': 'FilesSession',
  'file-list': 'FileEntry',
  'pushed-files': 'PushedFile',
  'application-session': 'ApplicationSession',
  'streaming-session': 'StreamingSession',
  'transport-mode-session': 'TransportModeSession',
};

/** Collects the components that the document's routes refer to. */
export class Schemas {
  readonly components: Record<string, JsonSchema> = {};

  answer(shape: Shape): JsonSchema {
    if (Array.isArray(shape)) return { type: 'array', items: this.answer(shape[0]) };
    return this.refer(shape, '', answerSchema(shape));
  }

  request(schema: z.ZodType, kind: RequestKind): JsonSchema {
    return this.refer(schema, kind, requestSchema(schema, kind));
  }

  private refer(schema: z.ZodType, suffix: string, json: JsonSchema): JsonSchema {
    const name = NAMES.get(schema);
    if (!name) return json;
    if (name === 'Service' || name === 'Session') this.nameMembers(json, suffix);
    return this.named(name + suffix, schema === notificationSchema ? this.byMessageName(json) : json);
  }

  private named(name: string, json: JsonSchema): JsonSchema & { $ref: string } {
    this.components[name] = json;
    return { $ref: `#/components/schemas/${name}` };
  }

  private nameMembers(json: JsonSchema, suffix: string): void {
    visit(json, (parent) => {
      for (const [key, member] of membersOf(parent)) {
        const name = NAMES_OF_MEMBERS[key];
        if (name) parent.properties![key] = this.withNamedObject(name + suffix, member);
      }
    });
  }

  /** What the member says of itself, such as that it may be null, stays with the member. */
  private withNamedObject(name: string, member: JsonSchema): JsonSchema {
    if (member.anyOf) return { ...member, anyOf: member.anyOf.map((part) => this.withNamedObject(name, part)) };
    if (member.items) return { ...member, items: this.withNamedObject(name, member.items as JsonSchema) };
    if (!member.properties) return member;
    const { type, properties, required, additionalProperties, ...own } = member;
    const reference = this.named(name, { type: 'object', properties, required, additionalProperties });
    return { ...own, ...(type === 'object' ? reference : { anyOf: [reference, { type: 'null' }] }) };
  }

  private byMessageName({ oneOf = [] }: JsonSchema): JsonSchema {
    const variants = oneOf.map((variant) => {
      const name = (variant.properties!['message-name'] as JsonSchema).const as string;
      return [name, this.named(`${pascalCase(name)}Notification`, variant)] as const;
    });
    const mapping = Object.fromEntries(variants.map(([name, { $ref }]) => [name, $ref]));
    return {
      oneOf: variants.map(([, reference]) => reference),
      discriminator: { propertyName: 'message-name', mapping },
    };
  }
}
