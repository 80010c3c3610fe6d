import { readFile } from '#test/read-file';

const HEADER = 'id,type,time,product,expiry,right,member,account,action';
const START = 'I,instruction.submitted,2018-11-23 17:20,OZC,2018-12,put,111,house,abandon';
const read = (headings, rows) =>
  readFile('in.csv', [`${HEADER},${headings}`, ...rows.map((row) => `${START},${row}`)].join('\n'));

describe('an unquoted separator', () => {
  it.each([
    ['strike,quantity,note', ['370,1,200,'], 'more cells'],
    ['strike,quantity,note', ['370,1,200,', '370,4,'], 'more cells'],
    ['strike,quantity,note', ['370,1,200,,', '370,4,,'], 'more cells'],
    ['strike,quantity,ref', ['370,5,4,', '370,4,'], 'more cells'],
    ['strike,value,quantity,note', ['370,$1,200,4,'], 'more cells'],
    ['strike,name,ref,quantity,note', ['370,Smith, J,77,4,', '370,Lee,78,4,', '370,Wu,79,4,'], 'more cells'],
    ['strike,quantity,Comments', ['370,1,200', '370,4'], '"1,200" could be one number'],
    ['strike,quantity,note', ['370,1,200'], '"1,200" could be one number'],
  ])('under %s is found in the first of %j', async (headings, rows, cause) => {
    const { inputs, faults } = await read(headings, rows);
    expect(faults).toEqual([expect.stringMatching(`^in.csv:2: .*${cause}`)]);
    expect(inputs).toHaveLength(rows.length - 1);
  });

  it.each([
    ['strike,quantity,note', ['370,"1,200",', '370.0,4,'], [1200, 4]],
    ['strike,quantity,note', ['370,1,200', '370,4,'], [1, 4]],
    ['strike,quantity,note', ['370,4,phoned,'], [4]],
    ['strike,quantity,note', ['370,1,200,', '370,4,phoned,'], [1, 4]],
    ['strike,quantity,trader', ['370,1,200'], [1]],
    ['strike,quantity', ['370,4,', '370,5,'], [4, 5]],
    ['quantity,strike', ['4,370,', '5,375,'], [4, 5]],
    ['quantity,note,strike', ['4,,370,,', '5,,370', '6,,370'], [4, 5, 6]],
  ])('under %s is not suspected in %j', async (headings, rows, quantities) => {
    const { inputs, faults } = await read(headings, rows);
    expect([inputs.map(({ data }) => data.quantity), faults]).toEqual([quantities, []]);
  });
});
