// The operator's routes for a provider's client certificates (domain-based authorization, TS 26.348 5.2.3).
import { Described, JsonBody, Needs, SchemaPipe } from '@bmsc/http';
import { certificateSchema, type CertificateView } from '@bmsc/model';
import { Controller, Delete, Get, Header, HttpCode, Param, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { CertificatesService, type CertificatePath } from './certificates.service';
import { OPERATOR_ROOT } from './operator-root';

@Controller(`${OPERATOR_ROOT}/providers/:provider/certificates`)
@Needs('operate')
export class CertificatesController {
  constructor(private readonly certificates: CertificatesService) {}

  @Post()
  @Header('Cache-Control', 'no-store')
  @Described({
    summary: 'Register a client certificate, or issue one',
    body: certificateSchema,
    answer: certificateSchema,
  })
  async create(
    @Param('provider') name: string,
    @JsonBody(new SchemaPipe(certificateSchema)) wanted: CertificateView,
    @Res({ passthrough: true }) response: Response,
  ): Promise<CertificateView> {
    const created = await this.certificates.create(name, wanted);
    response.location(`${OPERATOR_ROOT}/providers/${encodeURIComponent(name)}/certificates/${created.fingerprint}`);
    return created;
  }

  @Get()
  @Described({ summary: "List a provider's certificates", answer: [certificateSchema] })
  list(@Param('provider') name: string): Promise<CertificateView[]> {
    return this.certificates.list(name);
  }

  @Get(':fingerprint')
  @Described({ summary: 'Read a certificate', answer: certificateSchema })
  get(@Param() path: CertificatePath): Promise<CertificateView> {
    return this.certificates.get(path);
  }

  @Delete(':fingerprint')
  @HttpCode(204)
  @Described({ summary: 'Withdraw a certificate, on open connections too' })
  remove(@Param() path: CertificatePath): Promise<void> {
    return this.certificates.remove(path);
  }
}
