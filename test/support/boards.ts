import { Board, Members } from '#libs/board';
import { rulebookFrom } from '#libs/settings';

function fill(board, events) {
  events
    .filter(({ sequence }) => sequence)
    .forEach((event, i) => board.addEvent(JSON.stringify(event), `line ${i}`));
  return board;
}

export const boardOf = (events, { config = {}, use = 'console' } = {}) =>
  fill(new Board(rulebookFrom(config), use), events);

export function membersOf(events, config = {}) {
  const members = new Members(rulebookFrom(config));
  fill(members.board, events);
  return members;
}
