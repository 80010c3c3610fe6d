export * from './config';
export * from './environment';
export type { KafkaSettings, OAuthSettings } from './kafka';
