import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#libs/errors';
import { leaveBatchesPacked } from './fetch-response';
import { internals } from './internals';
import { askEveryBroker } from './roster';

const PAUSED_POLL_MS = 20;

/** kafkajs would log a line and skip ahead. Joining again finds out whether records were lost. */
function failOnOffsetOutOfRange(): void {
  internals.consumerGroup.recoverFromOffsetOutOfRange = ({ topic, partition }) =>
    Promise.reject(
      Object.assign(new Error(`${topic}[${partition}] does not hold the next offset to read`), {
        retriable: false,
      }),
    );
}

/** With nothing pending, kafkajs re-arms a timer that is already due, about 900 times a second. */
function letIdleConnectionsRest(): void {
  const { scheduleCheckPendingRequests } = internals.requestQueue;
  internals.requestQueue.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
  };
}

/** A consumer is paused after each join, and kafkajs would sleep out a whole fetch's wait though it is resumed. */
function wakeOnResume(): void {
  const { fetch } = internals.consumerGroup;
  internals.consumerGroup.fetch = function (nodeId) {
    return this.subscriptionState.paused().length > 0 ? sleep(PAUSED_POLL_MS, []) : fetch.call(this, nodeId);
  };
}

/** kafkajs would begin again on the same connection, which the broker refuses for a reason that hides the first. */
function hangUpOnFailedSignOn(): void {
  const { authenticate } = internals.authenticator;
  internals.authenticator.authenticate = function () {
    return authenticate.call(this).catch((error: unknown) => {
      this.connection.socket?.destroy(new Error(messageOf(error)));
      throw error;
    });
  };
}

askEveryBroker();
hangUpOnFailedSignOn();
leaveBatchesPacked();
failOnOffsetOutOfRange();
letIdleConnectionsRest();
wakeOnResume();
