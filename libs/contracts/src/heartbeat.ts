import { z } from 'zod';

/** The services that results depend on. Each beats on the partition that has its place here. */
export const CORE_SERVICES = ['intake', 'engine', 'relay'] as const;
export type CoreService = (typeof CORE_SERVICES)[number];

/** A replica's word that it is getting on with its work. No result depends on it, and no replay reads it. */
export const heartbeat = z.object({
  type: z.literal('service.working'),
  data: z.object({ service: z.enum(CORE_SERVICES) }),
});

export function heartbeatRecord(service: CoreService): { partition: number; value: string } {
  const beat: z.infer<typeof heartbeat> = { type: 'service.working', data: { service } };
  return { partition: CORE_SERVICES.indexOf(service), value: JSON.stringify(beat) };
}
