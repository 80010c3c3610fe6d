import { setTimeout as sleep } from 'node:timers/promises';
import { InputsLost } from '#libs/pipeline';
import { hideAborted } from './aborted';
import { addCodecs } from './codecs';
import { internals } from './internals';

const PAUSED_POLL_MS = 20;

function filterAbortedTransactions(): void {
  const { fetch } = internals.broker;
  internals.broker.fetch = async function (request) {
    const result = await fetch.call(this, request);
    for (const { partitions } of result.responses) partitions.forEach(hideAborted);
    return result;
  };
}

/** A batch of only markers and aborted records must reach the handler too, or its offsets are never stored. */
function deliverFilteredBatches(): void {
  internals.batch.isEmpty = function () {
    return this.messagesWithinOffset.length === 0;
  };
}

/** kafkajs would log a line and skip ahead. */
function failOnOffsetOutOfRange(): void {
  internals.consumerGroup.recoverFromOffsetOutOfRange = ({ topic, partition }) =>
    Promise.reject(
      new InputsLost(
        `${topic}[${partition}] no longer holds the next offset to read: records were removed unread`,
      ),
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

filterAbortedTransactions();
deliverFilteredBatches();
failOnOffsetOutOfRange();
letIdleConnectionsRest();
wakeOnResume();
addCodecs();
