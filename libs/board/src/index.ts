export * from './board';
export { askedIn, inputIdOf, ownIdOf, type Request } from './members/answers';
export * from './members/members';
export * from './members/positions';
export * from './members/views';
export * from './search';
export * from './session';
export * from './views';
