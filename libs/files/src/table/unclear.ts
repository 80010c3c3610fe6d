/** Why a cell cannot be read, or could be read in two ways. It follows the column's name and the cell's text. */
export class Unclear extends Error {}
