import { latin1Of } from "#platform";
import { ignoringHarmless, WORTH_TELLING } from "../../base/listeners.js";
import { detect, type InputFormat } from "../../convert.js";
import { load } from "../../convert/load.js";
import { resolveEmbeddedOptions, resolveInputOptions } from "../../convert/options.js";
import { EmbeddedReader } from "../../embedded/reader.js";
import type { Loaded } from "../../formats/format.js";
import type { Choices } from "../protocol.js";
import { asError, type Finding } from "./problems.js";

/** The file that is open. */
export interface Input {
  readonly bytes: Uint8Array;
  readonly fileName: string;
}

const MOST_LISTED = 50;
const CHUNK_LENGTH = 512 * 1024;
const GLANCE_LENGTH = 1024 * 1024;

/** One attempt to read a file: its value, if there is one, and what was found on the way. */
export class Reading {
  loaded: Loaded | undefined;
  format: InputFormat = "wddx";
  readonly findings: Finding[] = [];
  findingCount = 0;

  private constructor(
    readonly input: Input,
    readonly choices: Choices,
  ) {}

  /** Reads a file as a whole or, if that fails and there are packets inside it, as the list of those. */
  static async of(
    input: Input,
    choices: Choices,
    onProgress: (done: number) => void,
  ): Promise<Reading> {
    const first = await new Reading(input, choices).run(onProgress);
    if (first.loaded !== undefined || choices.all !== undefined || choices.from !== undefined)
      return first;
    const list = await new Reading(input, { ...choices, all: true }).run(onProgress);
    const count = (list.loaded?.value as unknown[] | undefined)?.length ?? 0;
    const isOnePacket = detect(input.bytes, choices) === "wddx";
    return (isOnePacket ? count > 0 && count + list.findingCount > 1 : list.loaded) ? list : first;
  }

  /** Whether there seem to be packets in what was read as another format. */
  get hidesPackets(): boolean {
    const head = latin1Of(this.input.bytes.subarray(0, GLANCE_LENGTH)).replaceAll("\0", "");
    return this.loaded !== undefined && this.format !== "wddx" && head.includes("wddxPacket");
  }

  private async run(onProgress: (done: number) => void): Promise<this> {
    const { bytes, fileName } = this.input;
    const onWarning = ignoringHarmless((warning) => {
      if (!WORTH_TELLING.has(warning.code)) return;
      if (this.findingCount++ < MOST_LISTED) this.findings.push(warning);
    });
    const options = { ...this.choices, fileName, onWarning };
    try {
      if (options.all) {
        this.format = options.from ?? "wddx";
        const packets = new EmbeddedReader(resolveEmbeddedOptions({ ...options, skipBad: true }));
        const values: unknown[] = [];
        const take = ({ value = null }: Loaded) => values.push(value);
        const searching = packets.search(chunksOf(bytes, onProgress), { rewrites: false, take });
        while (!(await searching.next()).done);
        packets.conclude();
        this.loaded = { value: values, mayShare: this.format !== "wddx" };
      } else {
        this.format = options.from ?? detect(bytes, options) ?? "wddx";
        this.loaded = await load(bytes, resolveInputOptions({ ...options, from: this.format }));
      }
    } catch (thrown) {
      this.findings.unshift(asError(thrown));
      this.findingCount++;
    }
    return this;
  }
}

function* chunksOf(bytes: Uint8Array, onProgress: (done: number) => void): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += CHUNK_LENGTH) {
    onProgress(start / bytes.length);
    yield bytes.subarray(start, start + CHUNK_LENGTH);
  }
}
