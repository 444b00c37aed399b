// The FEC planner: the overhead and the packet size that a radio bearer calls for (TR 26.946 6.1.4 and annex A).
export { type CurvePoint, type FecPlan, planFec, type PlanRequest } from './plan';
