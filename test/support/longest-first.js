const { default: Sequencer } = require('@jest/test-sequencer');

/** The fault suite takes as long as all the others together, which on a new machine Jest cannot know. */
module.exports = class extends Sequencer {
  sort(tests) {
    const isLongest = ({ path }) => Number(path.endsWith('faults.e2e-spec.ts'));
    return super.sort(tests).sort((a, b) => isLongest(b) - isLongest(a));
  }
};
