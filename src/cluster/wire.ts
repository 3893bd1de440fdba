import { deserialize, serialize } from 'node:v8';

/** What the queue carries. It is JSON, which cannot hold Infinity or a typed array, so the task is packed. */
export interface Envelope {
  /** Read before anything else, so that its meaning must never change: the sender's library version... */
  readonly version: string;
  /** ...and the channel on which it listens for as long as it wants an answer. */
  readonly reply: string;
  readonly task: string;
}

/** An answer, in JSON: a packed result, or why the worker would not try. */
export interface Reply {
  readonly result?: string;
  readonly refusal?: string;
}

/** Structured cloning keeps every bit of a number, and can carry no code. */
export function pack(value: unknown): string {
  return serialize(value).toString('base64');
}

export function unpack(text: string): unknown {
  return deserialize(Buffer.from(text, 'base64'));
}
