import Sequencer from '@jest/test-sequencer';

// With no earlier run to go by, Jest takes a short file for a quick one. These are short and slow,
// so they would start last and leave the other workers idle.
const SLOW = /[\\/](?:compiled|postgres|limits|host-time-zones)\.spec\.ts$/;

export default class SlowTestsFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
}
