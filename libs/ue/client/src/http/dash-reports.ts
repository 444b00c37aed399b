// Takes a DASH player's QoE reports, which the client attaches to its reception reports (TS 26.346 9.4.8).
import { ProcedureError, readDashQoeReport } from '@bmsc/adp';
import { charsetOf, decodeXml, XmlError } from '@bmsc/xml';
import { raw, Router } from 'express';
import type { Core } from '../core/core';
import { MAX_DASH_BYTES } from '../reports/reception-reporter';
import { refuse } from './respond';

const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': '*' };

/** Pages of any origin may play from the client, and so may report. */
export function takeDashReports(core: Core): Router {
  const router = Router();
  router
    .route('/dash-qoe/:serviceId')
    .options((_request, response) => void response.set(CORS).status(204).end())
    .post(raw({ type: () => true, limit: MAX_DASH_BYTES }), (request, response) => {
      response.set(CORS);
      let report: string;
      try {
        report = decodeXml(
          (request.body as Buffer | undefined) ?? Buffer.alloc(0),
          charsetOf(request.get('Content-Type')),
        );
        readDashQoeReport(report);
      } catch (error) {
        if (error instanceof XmlError || error instanceof ProcedureError)
          return refuse(response, 400, `${error.message}.`);
        throw error;
      }
      if (core.receptions.get(request.params.serviceId)?.procedures.addDashReport(report)) return void response.end();
      refuse(response, 404, 'This service is not started, or does not ask this receiver for DASH QoE reports.');
    });
  return router;
}
